# Each SAME code table becomes a C string literal, without its header row.
foreach(table events originators us-locations ca-locations)
  set(source ${CMAKE_SOURCE_DIR}/src/same/tables/${table}.tsv)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(READ ${source} rows)
  string(FIND "${rows}" "\n" header_end)
  string(SUBSTRING "${rows}" ${header_end} -1 rows)
  string(REGEX REPLACE "([\\\"?])" "\\\\\\1" rows "${rows}")
  string(REPLACE "\n" "\\n\"\n\"" rows "${rows}")
  file(CONFIGURE OUTPUT ${generated}/same-${table}.inc CONTENT "\"@rows@\"\n" @ONLY)
endforeach()

# The tone filters run on every sample of seven channels.
if(NOT SANITIZE)
  set_property(SOURCE src/same/modem.c APPEND PROPERTY COMPILE_OPTIONS -O3)
endif()
