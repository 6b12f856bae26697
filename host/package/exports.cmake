# Writes the linker's version script, so that the library exports what the public headers declare
# and nothing else. Hidden visibility is not enough for that, since GCC exports a function that it
# compiles for several instruction sets.
#
# A function stays for ever in the version node of the release that brought it. functions-1.0.txt
# lists those of 1.0, and must not change. All others belong to the release that is being made.
function(stackloft_write_exports output)
  set(frozen ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/functions-1.0.txt)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/host/include/*.h)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers} ${frozen})

  set(declared "")
  foreach(header IN LISTS headers)
    file(READ ${header} text)
    string(REGEX REPLACE "/\\*[^*]*\\*+([^/*][^*]*\\*+)*/" "" text "${text}") # comments
    string(REGEX REPLACE "\ntypedef [^;{]*;" "" text "${text}")               # types of callbacks
    string(REGEX MATCHALL "sl_[a-z0-9_]+\\(" names "${text}")
    list(TRANSFORM names REPLACE "\\($" "")
    list(APPEND declared ${names})
  endforeach()
  list(REMOVE_DUPLICATES declared)

  file(STRINGS ${frozen} released)
  foreach(name IN LISTS released)
    if(NOT name IN_LIST declared)
      message(FATAL_ERROR "Release 1.0 has ${name}(), but no header in host/include declares it")
    endif()
  endforeach()
  list(REMOVE_ITEM declared ${released})
  if(declared)
    set(added "global: ${declared};")
  endif()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
STACKLOFT_1.0 { global: @released@; local: *; };
STACKLOFT_1.1 { @added@ } STACKLOFT_1.0;
]])
endfunction()
