// Package grammar describes a command line, and from that description parses it
// and writes its help. Flags may stand anywhere, and the first command may be left out.
package grammar

import (
	"slices"
	"strconv"
)

// A Command is a subcommand.
type Command struct {
	Name, Summary string
	Operands      string // as the help shows them
	Description   string
	Flags         []Flag
}

// A Flag has a name and perhaps a letter. Either may follow one dash or two.
type Flag struct {
	Name, Letter string
	Kind         Kind
	Value        string // what the help calls the value
	Usage        string // empty to hide the flag
}

// A Kind says what a flag takes.
type Kind int

// The kinds of flag. Of all but a List and Commas, the last value counts.
const (
	Text   Kind = iota
	List        // texts, one each time that the flag is given
	Commas      // names with commas between them; giving the flag again adds more
	Number      // a whole one
	Switch      // nothing, or true or false after an equals sign
)

// Common returns the flags that every command takes.
func Common() []Flag {
	return []Flag{
		{Name: "help", Letter: "h", Kind: Switch, Usage: "print the help"},
		{Name: "version", Letter: "v", Kind: Switch, Usage: "print the version"},
	}
}

// Listed returns the flags of c that users are told of.
func (c *Command) Listed() []Flag {
	return slices.DeleteFunc(slices.Concat(c.Flags, Common()), func(f Flag) bool { return f.Usage == "" })
}

// A Call is a parsed command line. Its methods take a flag's name, and return the
// zero value for one that was not given.
type Call struct {
	// Command is nil if help is wanted, and for no command in particular.
	Command  *Command
	Operands []string
	values   map[string][]string
}

// Has reports whether the flag was given.
func (c *Call) Has(name string) bool { return len(c.values[name]) > 0 }

// List returns the values of a flag, in order.
func (c *Call) List(name string) []string { return c.values[name] }

// Text returns the last value of a flag.
func (c *Call) Text(name string) string {
	if values := c.values[name]; len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}

// Number returns the value of a Number flag.
func (c *Call) Number(name string) int {
	n, _ := strconv.Atoi(c.Text(name)) // Parse has checked it
	return n
}

// Switch returns the value of a Switch flag.
func (c *Call) Switch(name string) bool {
	on, _ := strconv.ParseBool(c.Text(name)) // Parse has checked it
	return on
}
