# shellcheck shell=bash
# Completes spoor in bash and zsh. Source the release's file, or put it as _spoor on zsh's fpath.
# The build puts picocli's functions before this text. They know the commands and their options.

# Prints what picocli does not know, given the words so far: some values, and the keys of "set".
_spoor_values() {
  case " $*" in
    *" --policy") echo RS-3-2 RS-6-3 RS-10-4 RS-LEGACY-6-3 BRS-6-3 BRS-10-4 BRS-10-5 ;;
    *" --objective" | *" set objective" | *" set "*" objective") echo auto traffic time disk ;;
    *" --code") echo rs: balanced: hermitian: tower: folded: ;;
    *" --hardware") echo disks even links straggler uplinks processors all ;;
    *" set "*enabled | *" set "*verify | *" set "*heal | *" set "*wrong.helpers) echo true false ;;
    *" -conf" | *" -fs" | *" -D") ;;
    *" set" | *" set "*) echo enabled= objective= max.helpers= verify= heal= report.wrong.helpers= ;;
  esac
}

# Has picocli complete the last of some words.
_spoor_picocli() {
  local -a COMP_WORDS=("$@") commands=()
  local COMP_CWORD=$(($# - 1)) COMP_LINE="$*"
  if [ $# -eq 2 ]; then
    _complete_spoor_demo
    commands=("${COMPREPLY[@]}")
  fi
  case $2 in
    demo | bench) _complete_spoor_demo ;;
    *) _complete_spoor ;;
  esac
  COMPREPLY+=("${commands[@]}")
}

# shellcheck disable=SC2207 # No candidate holds a blank.
_spoor_complete() {
  local word key="" values current=${COMP_WORDS[COMP_CWORD]#=}
  local -a before=()
  for word in "${COMP_WORDS[@]:0:$COMP_CWORD}"; do
    case $word in hdfs | */hdfs | help | =) ;; *) before+=("$word") ;; esac
  done
  [[ ${before[0]:-} == *spoor ]] || return 0
  # bash splits KEY=VALUE into three words, and zsh leaves it as one.
  if [[ $current == *=* ]]; then
    key=${current%%=*}= current=${current#*=}
    before+=("${key%=}")
  fi
  values=$(_spoor_values "${before[@]}")
  if [[ -n $values && $current != -* ]]; then
    COMPREPLY=($(compgen -P "$key" -W "$values" -- "$current"))
    case ${COMPREPLY[0]:-} in *[:=]) compopt -o nospace 2>/dev/null || true ;; esac
  else
    _spoor_picocli "${before[@]}" "$current"
    # picocli switches the names of files off.
    compopt -o default 2>/dev/null || true
  fi
}

# shellcheck disable=SC2154 # zsh sets words.
_spoor_zsh() {
  local -a options=(-o default)
  [[ " ${words[*]} " == *" set "* || ${words[CURRENT - 1]} == --code ]] && options+=(-o nospace)
  _bash_complete "${options[@]}" -F _spoor_complete
}

# shellcheck disable=SC2154 # zsh sets funcstack.
if [ -z "${ZSH_VERSION:-}" ]; then
  complete -o default -F _spoor_complete spoor
  complete -p hdfs >/dev/null 2>&1 || complete -o default -F _spoor_complete hdfs
else
  autoload -U bashcompinit && bashcompinit
  compdef _spoor_zsh spoor
  [ "${funcstack[1]}" != _spoor ] || _spoor_zsh
fi
