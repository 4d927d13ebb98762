# Runs shell functions side by side. Sourced by the scripts.

# side_by_side FUNCTION...
# Fails once all have ended, if any of them failed. A pipeline keeps them in the foreground, where Ctrl+C reaches them.
side_by_side() {
  if [ $# = 1 ]; then
    "$1"
  else
    { "$1" >&3 | side_by_side "${@:2}"; } 3>&1
  fi
}
