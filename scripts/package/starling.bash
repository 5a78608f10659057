# Bash completion for starling, which is asked itself: see lua/starling/cli/completion.lua.
_starling() {
  local answer names
  mapfile -t answer < <("${1/#\~\//$HOME/}" - "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null \
    <<< 'require("starling.cli.completion").print {...}')
  COMPREPLY=("${answer[@]:1}")
  if [[ ${answer[0]-} == files ]]; then
    # With no name to offer, bash's own completion of files does it better.
    (( ${#COMPREPLY[@]} )) || { compopt -o bashdefault -o default; return; }
    mapfile -t names < <(compgen -f -- "$2")
    (( ${#names[@]} )) && compopt -o filenames
    COMPREPLY+=("${names[@]}")
  fi
  [[ ${COMPREPLY[0]-} != *[/=] ]] || compopt -o nospace
}
complete -F _starling starling
