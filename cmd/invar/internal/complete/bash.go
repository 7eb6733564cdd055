package complete

import (
	"fmt"
	"strings"
)

// bashScript takes the cases of flags, the cases of values, and the commands. It
// keeps to bash 3.2, which macOS ships, and needs no bash-completion package.
const bashScript = `# bash completion for invar; made by "invar completion bash".

_invar_flags() {
	case $1 in
%s	esac
}

# Describes the value of flag $2 of command $1, or its operands if $2 is empty.
# Fails if the flag takes no value.
_invar_value() {
	kind= words=
	case $1:$2 in
%s	*) return 1 ;;
	esac
}

_invar() {
	local commands=%s command= flag= kind words flags prefix= word i
	local current=${COMP_WORDS[COMP_CWORD]} operands=0
	for ((i = 1; i < COMP_CWORD; i++)); do
		word=${COMP_WORDS[i]}
		if [[ $flag ]]; then
			[[ $word == = ]] || flag=
		elif [[ $word == -?* ]]; then
			_invar_value "${command:-${commands%%%% *}}" "$word" && flag=$word
		elif ((operands++ == 0)) && [[ " $commands " == *" $word "* ]]; then
			command=$word
		fi
	done
	command=${command:-${commands%%%% *}}
	[[ $flag && $current == = ]] && current=
	if [[ ! $flag && $current == -* ]]; then
		_invar_flags "$command"
		kind= words=$flags
	else
		_invar_value "$command" "$flag"
		[[ ! $flag && $operands == 0 ]] && words=$commands
	fi
	if [[ $kind == list && $current == *,* ]]; then
		prefix=${current%%,*}, current=${current##*,}
	fi
	COMPREPLY=($(compgen -P "$prefix" -W "$words" -- "$current"))
	if [[ $kind == file || $kind == directory ]]; then
		while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -A "$kind" -- "$current")
	else
		compopt +o filenames 2>/dev/null
	fi
	return 0
}

complete -o filenames -F _invar invar
`

// Bash returns a script to source.
func Bash(commands []Command) string {
	var flags, values strings.Builder
	for _, c := range commands {
		var all []string
		for _, f := range c.Flags {
			all = append(all, f.Spellings...)
			if f.Value != nil {
				fmt.Fprintf(&values, "\t%s:%s) %s ;;\n", c.Name, strings.Join(f.Spellings, " | "+c.Name+":"), f.Value.bash())
			}
		}
		fmt.Fprintf(&flags, "\t%s) flags=%s ;;\n", c.Name, quote(strings.Join(all, " ")))
		fmt.Fprintf(&values, "\t%s:) %s ;;\n", c.Name, c.Operands.bash())
	}
	return fmt.Sprintf(bashScript, &flags, &values, quote(strings.Join(names(commands), " ")))
}

func (v Value) bash() string {
	words := "words=" + quote(strings.Join(v.Words, " "))
	switch {
	case v.Files:
		return "kind=file"
	case v.Folders:
		return "kind=directory"
	case v.List:
		return "kind=list " + words
	}
	return words
}
