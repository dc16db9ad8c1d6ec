# Writes bcn.def, which lists what the DLL exports: the header's calls, without the languages that are left out.

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/bcn.h)
file(READ include/bcn.h header)
string(REGEX MATCHALL "\n[a-z][a-z0-9_ ]*[ *]bcn_[a-z0-9_]+\\(" calls "${header}")
foreach(language spirv glsl msl wgsl)
    if(NOT language IN_LIST BCN_LANGUAGES)
        list(FILTER calls EXCLUDE REGEX "bcn_${language}\\(")
    endif()
endforeach()
list(TRANSFORM calls REPLACE ".*[ *](bcn_[a-z0-9_]+)\\(" "\\1")
list(JOIN calls "\n" calls)
file(CONFIGURE OUTPUT bcn.def CONTENT "EXPORTS\n@calls@\n" @ONLY)
