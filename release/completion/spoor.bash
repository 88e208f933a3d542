#compdef spoor
# shellcheck shell=bash
# Completes spoor in bash and zsh. Source this file, or put it as _spoor on zsh's fpath.

# Prints the commands and options that may follow a command. CompletionIT generates the table.
_spoor_words() {
  case $1 in
    "") echo plan survey estimate doctor status risk set scrub salvage restore accept quarantine drain put get shards help demo bench --help ;;
    "plan") echo --busy --help --json --k --load --lost --max-helpers --n --objective --policy --racks --weights ;;
    "survey") echo --help --json --policy ;;
    "estimate") echo --call-rate --disk-rate --exclude --help --html --json --link-rate --max-helpers --objective ;;
    "doctor") echo --help --json ;;
    "status") echo --help --json --watch ;;
    "risk") echo --call-rate --exclude --help --if-lost --json ;;
    "set") echo --help --json ;;
    "scrub") echo --acknowledge --call-rate --dry-run --exclude --for --force --heal --help --json --node-rate --progress --quarantine --rate --since --state ;;
    "salvage") echo --check --force --help --json --max --quarantine --without ;;
    "restore") echo --help ;;
    "accept") echo --help ;;
    "quarantine") echo --dry-run --expire --help --json --quarantine ;;
    "drain") echo --dry-run --help --json --rate ;;
    "put") echo --balanced --force --help --policy ;;
    "get") echo --force --help --policy --unproven ;;
    "shards") echo encode verify repair decode --help ;;
    "shards encode") echo --code --help --json --replication ;;
    "shards verify") echo --help --json ;;
    "shards repair") echo --help --json --missing ;;
    "shards decode") echo --force --help --json ;;
    "demo") echo --help --json --mbit --policy ;;
    "bench") echo kernel rebuild cluster plan pacing balanced shards --help ;;
    "bench kernel") echo --forks --help --isal --json ;;
    "bench rebuild") echo --block --help --json --policy ;;
    "bench cluster") echo --block --blocks --chart --forecast --hardware --help --json --mbit --objective --one-cell --placement --policy --runs --scenario --speed ;;
    "bench plan") echo --forks --help --json ;;
    "bench pacing") echo --help --json --nodes --racks ;;
    "bench balanced") echo --forks --help --json ;;
    "bench shards") echo --code --help --json --size ;;
  esac
}

# Prints the candidates for the last argument, given the words before it. None means a file's name.
_spoor_candidates() {
  local command="" previous="" helping=""
  while [ $# -gt 1 ]; do
    if [ "$1" = help ]; then
      helping=yes
    elif [ -n "$(_spoor_words "${command:+$command }$1")" ]; then
      command=${command:+$command }$1
    fi
    [ "$1" = "=" ] || previous=$1
    shift
  done
  case $command/$previous in
    */--policy) echo RS-3-2 RS-6-3 RS-10-4 RS-LEGACY-6-3 BRS-6-3 BRS-10-4 BRS-10-5 ;;
    */--objective | set/objective) echo auto traffic time disk ;;
    */--code) echo rs: balanced: hermitian: tower: folded: ;;
    */--hardware) echo disks even links straggler uplinks all ;;
    set/enabled | set/verify | set/heal | set/report.wrong.helpers) echo true false ;;
    */-conf | */-fs | */-D) ;;
    *)
      case $helping$1 in
        -*) _spoor_words "$command" | tr ' ' '\n' | grep '^-' ;;
        *)
          [ "$command" != set ] || echo enabled= objective= max.helpers= verify= heal= report.wrong.helpers=
          _spoor_words "$command" | tr ' ' '\n' | grep -v '^-'
          ;;
      esac
      ;;
  esac
}

_spoor_bash() {
  local first=1 current=${COMP_WORDS[COMP_CWORD]#=}
  if [ "${COMP_WORDS[0]##*/}" = hdfs ]; then
    [ "${COMP_WORDS[1]}" = spoor ] && [ "$COMP_CWORD" -gt 1 ] || return 0
    first=2
  fi
  # shellcheck disable=SC2207 # No candidate holds a blank.
  COMPREPLY=($(compgen -W "$(_spoor_candidates "${COMP_WORDS[@]:first:COMP_CWORD-first}" "$current")" -- "$current"))
  case ${COMPREPLY[0]:-} in *[:=]) compopt -o nospace 2>/dev/null || true ;; esac
}

# shellcheck disable=SC2046,SC2116,SC2154 # zsh sets words, and the candidates are meant to be split.
_spoor_zsh() {
  local -a before=("${words[@]:1:$((CURRENT - 2))}")
  compset -P 1 '*=' && before+=("${IPREFIX%=}")
  local found
  found=$(_spoor_candidates "${before[@]}" "$PREFIX")
  case $found in
    "") _files ;;
    *[:=]) compadd -S '' -- $(echo "$found") ;;
    *) compadd -- $(echo "$found") ;;
  esac
}

# shellcheck disable=SC2154 # zsh sets funcstack.
if [ -z "${ZSH_VERSION:-}" ]; then
  complete -o default -F _spoor_bash spoor
  complete -p hdfs >/dev/null 2>&1 || complete -o default -F _spoor_bash hdfs
elif [ "${funcstack[1]}" = _spoor ]; then
  _spoor_zsh
else
  compdef _spoor_zsh spoor
fi
