package grammar

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A setting is a flag as it was typed, with its value.
type setting struct{ name, value string }

// Parse reads the arguments of a program with the given commands. The operand
// "help" stands for the flag. An error is the user's, and says where to find help.
func Parse(commands []*Command, args []string) (*Call, error) {
	settings, operands, literal, err := split(commands, args)
	if err != nil {
		return nil, err
	}
	call := &Call{values: map[string][]string{}}
	asksHelp := len(operands) > 0 && operands[0] == "help"
	for len(operands) > 0 && operands[0] == "help" {
		settings, operands = append(settings, setting{"help", "true"}), operands[1:]
	}
	// The value of a misspelt flag is taken for an operand, and must not get the blame.
	misspelt := slices.ContainsFunc(settings, func(s setting) bool {
		_, known := findInAny(commands, s.name)
		return !known
	})
	if len(operands) > 0 {
		at := slices.IndexFunc(commands, func(c *Command) bool { return c.Name == operands[0] })
		switch {
		case at >= 0:
			call.Command, operands = commands[at], operands[1:]
		case asksHelp, !misspelt && len(operands) > 1 && !strings.ContainsAny(operands[0], "./-"):
			return nil, fmt.Errorf("there is no command %q (see: invar --help)", operands[0])
		}
	}
	call.Operands = slices.Concat(operands, literal)
	command := cmp.Or(call.Command, commands[0])
	for _, s := range settings {
		if fault := call.set(command, s); fault != nil && err == nil {
			err = fmt.Errorf("%w (see: invar help %s)", fault, command.Name)
		}
	}
	if call.Switch("help") || call.Switch("version") { // whatever else is wrong
		return call, nil
	}
	call.Command = command
	return call, err
}

// split separates the flags from the operands, of which those after "--" are literal.
// The command is not known yet, so a name that takes a value in one must do so in all.
func split(commands []*Command, args []string) (settings []setting, operands, literal []string, _ error) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return settings, operands, args[i+1:], nil
		}
		if arg == "-" || !strings.HasPrefix(arg, "-") {
			operands = append(operands, arg)
			continue
		}
		word := strings.TrimPrefix(arg[1:], "-")
		name, value, joined := strings.Cut(word, "=")
		f, known := findInAny(commands, name)
		// A letter may be joined to its value, as in -DN=10; not that of a Text, or a
		// misspelt -output would name a file.
		if letter, _ := findInAny(commands, arg[1:2]); !known && (letter.Kind == List || letter.Kind == Number) {
			name, value, joined = arg[1:2], arg[2:], true
		}
		switch {
		case joined:
		case !known || f.Kind == Switch:
			value = "true"
		case i+1 == len(args):
			return nil, nil, nil, fmt.Errorf("%s needs a value", arg)
		default:
			i++
			value = args[i]
		}
		settings = append(settings, setting{name, value})
	}
	return settings, operands, nil, nil
}

func findInAny(commands []*Command, name string) (Flag, bool) {
	for _, c := range commands {
		if f, ok := c.find(name); ok {
			return f, true
		}
	}
	return Flag{}, false
}

func (c *Command) find(name string) (Flag, bool) {
	for _, flags := range [][]Flag{c.Flags, Common()} {
		for _, f := range flags {
			if name != "" && (f.Name == name || f.Letter == name) {
				return f, true
			}
		}
	}
	return Flag{}, false
}

func (c *Call) set(command *Command, s setting) error {
	f, known := command.find(s.name)
	if !known {
		return fmt.Errorf("%s has no flag %q", command.Name, s.name)
	}
	switch f.Kind {
	case Commas:
		c.values[f.Name] = []string{strings.Join(append(c.values[f.Name], s.value), ",")}
		return nil
	case Number:
		if _, err := strconv.Atoi(s.value); err != nil {
			return fmt.Errorf("--%s is a whole number, not %q", f.Name, s.value)
		}
	case Switch:
		if _, err := strconv.ParseBool(s.value); err != nil {
			return fmt.Errorf("--%s is true or false, not %q", f.Name, s.value)
		}
	}
	c.values[f.Name] = append(c.values[f.Name], s.value)
	return nil
}
