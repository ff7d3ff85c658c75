# Bash completion for slabflow. The options and keys come from the program itself.

_slabflow_offer() {
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@")
}

# Prints "Section/Key=" for each key outside the subsections that users name themselves.
_slabflow_keys() {
  "$1" parameters --format prm 2>/dev/null | awk '
    { sub(/^[ #]*/, "") }
    /^subsection / { path[++depth] = substr($0, 12) "/" }
    /^end$/ { --depth }
    /^set [^=]*=/ {
      key = substr($0, 5)
      sub(/ *=.*/, "=", key)
      for (level = depth; level > 0; --level) key = path[level] key
      if (key !~ /NAME/) print key
    }'
}

_slabflow_offer_keys() {
  local typed=${2#[\'\"]} key
  typed=${typed//\\/}
  while IFS= read -r key; do
    [[ ${key,,} == "${typed,,}"* ]] || continue
    [[ $2 == [\'\"]* ]] || key=${key// /\\ }
    COMPREPLY+=("$key")
  done < <(_slabflow_keys "$1")
  compopt -o nospace +o filenames 2>/dev/null
}

_slabflow() {
  local program=${COMP_WORDS[0]} word=${COMP_WORDS[COMP_CWORD]} command=()
  COMPREPLY=()
  if ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[1]} =~ ^(sweep|report|parameters)$ ]]; then
    command=("${COMP_WORDS[1]}")
  fi

  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --set | --vary) _slabflow_offer_keys "$program" "$word" ;;
    --output) _slabflow_offer -d -- "$word" ;;
    --format) _slabflow_offer -W 'prm markdown json' -- "$word" ;;
    --threads | --jobs | --index) ;;
    *)
      if [[ $word == -* || ${command[0]-} == parameters ]]; then
        _slabflow_offer -W "$("$program" "${command[@]}" --help 2>/dev/null |
          sed -nE 's/^  (-h,)?(--[a-z]+).*/\2/p')" -- "$word"
        return
      fi
      if ((COMP_CWORD == 1)); then _slabflow_offer -W 'sweep report parameters' -- "$word"; fi
      if [[ ${command[0]-} != report ]]; then _slabflow_offer -f -X '!*.prm' -- "$word"; fi
      _slabflow_offer -d -- "$word"
      ;;
  esac
  return 0
}

complete -o filenames -F _slabflow slabflow
