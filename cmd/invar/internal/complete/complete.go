// Package complete writes the scripts with which shells complete invar's command
// line. The scripts hold all that they need, and never run invar.
package complete

import "strings"

// A Command is a subcommand. The first of a list applies where none is named.
type Command struct {
	Name, Usage string
	Flags       []Flag
	Operands    Value
}

// A Flag has one or more spellings, with their dashes.
type Flag struct {
	Spellings []string
	Usage     string
	Value     *Value // nil if it takes none
}

// A Value says what can be offered for a word. The zero Value offers nothing.
type Value struct {
	Words          []string // none needs quoting
	List           bool     // several Words may be joined by commas
	Files, Folders bool
}

func names(commands []Command) []string {
	names := make([]string, len(commands))
	for i, c := range commands {
		names[i] = c.Name
	}
	return names
}

// quote makes text one word, in any of the shells.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
