# The page is compiled into the program, with the system's Chart.js.
find_file(CHART_JS NAMES chart.umd.min.js chart.umd.js chart.min.js
          PATHS /usr/share/javascript/chart.js NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH
          DOC "Chart.js 3 or 4 as a plain script (Debian: libjs-chart.js)" REQUIRED)
configure_file(${CHART_JS} ${generated}/chart.min.js COPYONLY)

file(GLOB page_files CONFIGURE_DEPENDS src/web/page/*.html src/web/page/*.css src/web/page/*.js
     src/web/page/*.svg)
list(APPEND page_files ${generated}/chart.min.js)
list(JOIN page_files "," page_list)
add_custom_command(OUTPUT ${generated}/web_assets.c
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=${generated}/web_assets.c -DFILES=${page_list}
                           -P ${CMAKE_SOURCE_DIR}/cmake/embed.cmake
                   DEPENDS ${page_files} cmake/embed.cmake VERBATIM)
target_sources(core PRIVATE ${generated}/web_assets.c)
