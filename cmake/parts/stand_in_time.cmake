if(BUILD_TESTING)
  add_standin(library standin_clock clock.c)
  add_standin(library standin_late_threads late_threads.c)
endif()
