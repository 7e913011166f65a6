# Runs when installing: writes the unit, the manual page and, unless there is one, the configuration.
get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}" ABSOLUTE)
set(etc "${prefix}/etc")
if(prefix MATCHES "^/usr(/local)?$")
  set(etc /etc)
endif()

configure_file("${packaging}/radio2mqtt.service.in" "${generated}/radio2mqtt.service" @ONLY)
file(INSTALL "${generated}/radio2mqtt.service" DESTINATION "${prefix}/lib/systemd/system")

# The manual quotes each command's own help, so the two cannot differ.
execute_process(COMMAND ${run_program} --help OUTPUT_VARIABLE usage COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE ".*Commands:(.*)\nEach command.*" "\\1" usage "${usage}")
string(REGEX MATCHALL "\n  [a-z]+" names "${usage}")
set(commands "")
foreach(name IN LISTS names)
  string(STRIP "${name}" name)
  execute_process(COMMAND ${run_program} ${name} --help OUTPUT_VARIABLE help
                  COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\\" "\\e" help "${help}")
  string(REPLACE "-" "\\-" help "${help}")
  string(REPLACE "'" "\\(aq" help "${help}")
  string(REPLACE "\n." "\n\\&." help "${help}")
  string(APPEND commands ".SS ${name}\n.nf\n${help}.fi\n")
endforeach()
string(STRIP "${commands}" commands)
configure_file("${packaging}/radio2mqtt.1.in" "${generated}/radio2mqtt.1" @ONLY)
execute_process(COMMAND gzip -9nf "${generated}/radio2mqtt.1" COMMAND_ERROR_IS_FATAL ANY)
file(INSTALL "${generated}/radio2mqtt.1.gz" DESTINATION "${prefix}/share/man/man1")

if(NOT EXISTS "$ENV{DESTDIR}${etc}/radio2mqtt/radio2mqtt.yaml")
  file(INSTALL "${packaging}/radio2mqtt.yaml" DESTINATION "${etc}/radio2mqtt")
  # Removing what the manifest lists must not take the user's settings.
  list(POP_BACK CMAKE_INSTALL_MANIFEST_FILES)
endif()
