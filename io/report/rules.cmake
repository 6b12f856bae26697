include(${PROJECT_SOURCE_DIR}/host/base/embed.cmake)

# Embeds the page's files. report_assets.h lists each kind, in order, as SL_REPORT_<KIND>(X).
function(stackloft_embed_report)
  set(PAGE page.html)
  set(STYLES theme.css layout.css)
  set(SCRIPTS page/text.js page/data.js page/summary.js page/table.js page/plots.js page/details.js
              view/vector.js view/spline.js view/mesh.js view/caps.js view/scene.js view/light.js
              view/webgl.js view/software.js view/camera.js view/viewer.js main.js)
  foreach(kind PAGE STYLES SCRIPTS)
    string(APPEND lists "#define SL_REPORT_${kind}(X)")
    foreach(file IN LISTS ${kind})
      string(MAKE_C_IDENTIFIER sl_report_${file} name)
      stackloft_embed(stackloft_tools ${name} io/report/assets/${file})
      string(APPEND includes "#include \"embedded/${name}.h\"\n")
      string(APPEND lists " X(${name})")
    endforeach()
    string(APPEND lists "\n")
  endforeach()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/report_assets.h CONTENT "${includes}${lists}")
endfunction()

stackloft_embed_report()
