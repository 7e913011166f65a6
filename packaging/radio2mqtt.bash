# shellcheck shell=bash
# Completion for radio2mqtt. Commands and options come from the program's own help.

_radio2mqtt() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help |
            sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
    elif [[ $word == -* ]]; then
        words="--help $("$program" "$command" --help 2>/dev/null |
            sed -n 's/^ \{2,6\}\(-., \)\?\(--[a-z-]*\).*/\2/p')"
    else
        case $command:$previous in
        decode:--format) words="json csv table" ;;
        decode:--input-format) words="cu8 cs8 cs16 cf32 sigmf ook sub jsonl audio pcm" ;;
        protocols:--format) words="table json markdown" ;;
        simulate:--format) words="cu8 cs8 cs16 cf32 ook sub wav pcm" ;;
        analyze:--csv) words="package message values" ;;
        *:--prefer | protocols:--yaml)
            words=$("$program" protocols --format json | sed 's/^{"model":"\([^"]*\)".*/\1/')
            ;;
        esac
    fi
    # With no match, bash goes on to file names.
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _radio2mqtt radio2mqtt
