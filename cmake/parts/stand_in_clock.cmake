if(BUILD_TESTING)
  add_standin(library standin_clock clock.c)
endif()
