# The benchmark invents its protocols as the test does.
if(BUILD_TESTING)
  target_link_libraries(bench_analyze PRIVATE test_support)
endif()
