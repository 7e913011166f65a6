# What `cmake --install` puts in place, and the Debian package. The page and the tables of alert
# codes are compiled into the program.
set(documents share/doc/radio2mqtt)
install(TARGETS radio2mqtt DESTINATION bin)
install(FILES packaging/radio2mqtt.sysusers DESTINATION lib/sysusers.d RENAME radio2mqtt.conf)
install(FILES packaging/60-radio2mqtt.rules DESTINATION lib/udev/rules.d)
install(FILES packaging/radio2mqtt-blacklist.conf DESTINATION lib/modprobe.d)
install(FILES packaging/radio2mqtt.bash DESTINATION share/bash-completion/completions
        RENAME radio2mqtt)
file(READ packaging/copyright notice)
file(READ LICENSE licence)
file(WRITE ${generated}/copyright "${notice}\n${licence}")
install(FILES ${generated}/copyright DESTINATION ${documents})
install(FILES src/same/tables/README.md DESTINATION ${documents} RENAME alert-tables.md)
install(DIRECTORY docs/ DESTINATION ${documents})
install(DIRECTORY config/ DESTINATION ${documents}/examples)
install(DIRECTORY homeassistant/ DESTINATION ${documents}/homeassistant PATTERN addon EXCLUDE)
install(DIRECTORY firmware/ DESTINATION ${documents}/firmware PATTERN build EXCLUDE)

# These files depend on the prefix, which can still change when installing.
install(CODE "
  set(packaging [[${CMAKE_SOURCE_DIR}/packaging]])
  set(generated [[${generated}]])
  set(version ${PROJECT_VERSION})
  set(run_program ${CMAKE_CROSSCOMPILING_EMULATOR} [[$<TARGET_FILE:radio2mqtt>]])")
install(SCRIPT packaging/install.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_CONTACT "The radio2mqtt authors")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "radio2mqtt hears a home's radio sensors and SAME weather alerts with an
RTL-SDR dongle, a receiver module on a GPIO pin or a serial board, and
publishes them over MQTT with Home Assistant discovery.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "init-system-helpers, systemd | systemd-standalone-sysusers | systemd-sysusers")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, tzdata")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS mosquitto)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA packaging/debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
