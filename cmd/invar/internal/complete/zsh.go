package complete

import (
	"fmt"
	"strings"
)

// zshScript takes the commands, the default one, and a case for each.
const zshScript = `#compdef invar
# zsh completion for invar; made by "invar completion zsh".

_invar() {
	local -a commands=(%s)
	local command=%s
	if ((CURRENT > 2 && ${commands[(Ie)${words[2]}]})); then
		command=${words[2]}
		shift words
		((CURRENT--))
	elif ((CURRENT == 2)) && [[ $PREFIX != -* ]]; then
		compadd -a commands
	fi
	case $command in
%s	esac
}

if [[ ${funcstack[1]} == _invar ]]; then _invar "$@"; else compdef _invar invar; fi
`

// Zsh returns a script to source, or to put on fpath as _invar.
func Zsh(commands []Command) string {
	var cases strings.Builder
	escaper := strings.NewReplacer("[", `\[`, "]", `\]`, ":", `\:`)
	for _, c := range commands {
		fmt.Fprintf(&cases, "\t%s) _arguments -S", c.Name)
		for _, f := range c.Flags {
			for _, spelling := range f.Spellings {
				spec := "[" + escaper.Replace(f.Usage) + "]"
				if f.Value != nil {
					spec = "=" + spec + ":value:" + f.Value.zsh()
				}
				fmt.Fprintf(&cases, " \\\n\t\t%s", quote("*"+spelling+spec))
			}
		}
		fmt.Fprintf(&cases, " \\\n\t\t%s ;;\n", quote("*:operand:"+c.Operands.zsh()))
	}
	return fmt.Sprintf(zshScript, strings.Join(names(commands), " "), commands[0].Name, &cases)
}

func (v Value) zsh() string {
	words := strings.Join(v.Words, " ")
	switch {
	case v.Files:
		return "_files"
	case v.Folders:
		return "_files -/"
	case words == "":
		return " "
	case v.List:
		return "_values -s , value " + words
	}
	return "(" + words + ")"
}
