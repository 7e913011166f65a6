# Writes the C table of the page's files: cmake -DOUTPUT=FILE.c -DFILES=A,B -P embed.cmake
set(type.html "text/html; charset=utf-8")
set(type.css "text/css; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.svg "image/svg+xml")

string(REPLACE "," ";" files "${FILES}")
set(arrays "")
set(entries "")
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  cmake_path(GET file EXTENSION LAST_ONLY extension)
  string(MAKE_C_IDENTIFIER ${name} array)
  file(SHA1 ${file} digest)
  file(READ ${file} bytes HEX)
  # One string compiles far faster than as many numbers.
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND arrays "static const unsigned char ${array}[] = \"${bytes}\";\n")
  string(APPEND entries "    {\"${name}\", \"${type${extension}}\", \"\\\"${digest}\\\"\", "
                        "${array}, sizeof ${array} - 1},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"web/assets.h\"\n\n${arrays}\n"
                     "const struct web_asset web_assets[] = {\n${entries}    {0},\n};\n")
