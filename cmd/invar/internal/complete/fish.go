package complete

import (
	"fmt"
	"strings"
)

// fishPreamble takes the commands and the default one.
const fishPreamble = `# fish completion for invar; made by "invar completion fish".

function __invar_runs
	set -l named (commandline -opc)[2]
	contains -- "$named" %s; or set named %s
	test $named = $argv[1]
end

function __invar_list
	set -l prefix (commandline -ct | string replace -r -- '^-[^=]*=' '' | string replace -r -- '[^,]*$' '')
	printf '%%s\n' "$prefix"$argv
end

complete -c invar -f
`

// Fish returns a script to source, or to put in a completions folder as invar.fish.
func Fish(commands []Command) string {
	var b strings.Builder
	fmt.Fprintf(&b, fishPreamble, strings.Join(names(commands), " "), commands[0].Name)
	for _, c := range commands {
		fmt.Fprintf(&b, "complete -c invar -n __fish_is_first_arg -a %s -d %s\n", c.Name, quote(c.Usage))
		within := fmt.Sprintf("complete -c invar -n '__invar_runs %s'", c.Name)
		fmt.Fprintln(&b, within, c.Operands.fish())
		for _, f := range c.Flags {
			line := within + strings.NewReplacer(" --", " -l ", " -", " -s ").Replace(" "+strings.Join(f.Spellings, " "))
			if f.Value != nil {
				line += " -r " + f.Value.fish()
			}
			fmt.Fprintln(&b, line, "-d", quote(f.Usage))
		}
	}
	return b.String()
}

func (v Value) fish() string {
	words := strings.Join(v.Words, " ")
	switch {
	case v.Files:
		return "-F"
	case v.Folders:
		words = "(__fish_complete_directories (commandline -ct))"
	case v.List:
		words = "(__invar_list " + words + ")"
	}
	return "-f -a " + quote(words)
}
