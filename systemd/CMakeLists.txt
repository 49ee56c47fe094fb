# The user service names the daemon by its absolute path. The copy in the build folder runs the
# daemon that was built there. The installed one is made at install time, because `--prefix` and
# CPack choose the prefix only then.

set(DAEMON_PATH ${PROJECT_BINARY_DIR}/modmacrod)
configure_file(modmacro.service.in modmacro.service @ONLY)
configure_file(modmacro.socket modmacro.socket COPYONLY)

# systemd looks here under /usr, /usr/local and ~/.local alike.
set(units ${CMAKE_INSTALL_DATADIR}/systemd/user)

install(CODE "
  get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/.\" ABSOLUTE)
  get_filename_component(DAEMON_PATH \"${CMAKE_INSTALL_BINDIR}/modmacrod\" ABSOLUTE
                         BASE_DIR \"\${prefix}\")
  string(REPLACE % %% DAEMON_PATH \"\${DAEMON_PATH}\")
  configure_file(\"${CMAKE_CURRENT_SOURCE_DIR}/modmacro.service.in\"
                 \"${CMAKE_CURRENT_BINARY_DIR}/installed/modmacro.service\" @ONLY)")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/modmacro.service modmacro.socket
        DESTINATION ${units})
