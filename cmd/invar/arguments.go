package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/invar/invar/frontend"
	"github.com/urfave/cli/v2"
)

// canonical puts a command line in the order that urfave/cli needs: the command, its
// flags, then the operands. Users put flags anywhere, mix in gcc's, and leave out "infer".
func canonical(app *cli.App, args []string) ([]string, error) {
	line, err := sortArguments(app, args)
	if err != nil {
		return nil, err
	}
	operands, asksHelp := line.operands, false
	for len(operands) > 0 && operands[0] == "help" {
		operands, asksHelp = operands[1:], true
	}
	var command []string
	switch {
	case len(operands) == 0:
	case app.Command(operands[0]) != nil:
		command, operands = operands[:1], operands[1:]
	// The value of a misspelt flag is taken for an operand, and must not get the blame.
	case asksHelp, !line.misspelt && len(operands) > 1 && !strings.ContainsAny(operands[0], "./-"):
		return nil, usagef("there is no command %q (see: invar --help)", operands[0])
	}
	operands = slices.Concat(operands, line.literal)
	switch {
	case line.version && len(operands) > 0: // or "invar FILE -v" would exit as if FILE were safe
		return nil, usagef("-v and --version print the version and take no operand: --verbose tells each step")
	case line.version:
		return []string{"--version"}, nil
	case line.help || asksHelp:
		return append([]string{"help"}, command...), nil
	case command == nil:
		command = []string{app.Commands[0].Name}
	}
	line.dropUnused(app.Command(command[0]))
	return slices.Concat(command, line.flags, []string{"--"}, operands), nil
}

// dropUnused takes from a command the flags that the line does not name, since the
// library compares each flag with every other. None has a default, so none is missed.
func (l *commandLine) dropUnused(c *cli.Command) {
	c.Flags = slices.DeleteFunc(c.Flags, func(f cli.Flag) bool { return !l.named[nameOf(f)] })
}

// A commandLine holds the arguments by kind.
type commandLine struct {
	flags         []string // each as --NAME=VALUE, since the parser refuses a flag under two spellings
	named         map[string]bool
	operands      []string
	literal       []string // the operands after "--"
	help, version bool
	misspelt      bool // whether a flag is neither invar's nor gcc's
	undefines     bool // whether a -U has come
}

// sortArguments tells flags from operands. A name that invar and gcc both have is invar's.
func sortArguments(app *cli.App, args []string) (line commandLine, err error) {
	own := flagsByName(app)
	line.named = map[string]bool{}
	for len(args) > 0 && args[0] != "--" {
		taken := 1
		if args[0] == "-" || !strings.HasPrefix(args[0], "-") {
			line.operands = append(line.operands, args[0])
		} else if taken, err = line.takeFlag(own, args); err != nil {
			return line, err
		}
		args = args[taken:]
	}
	line.literal = args[min(1, len(args)):]
	return line, nil
}

// flagsByName returns the flags of all commands. The command is not known while they
// are sorted, so a name that takes a value in one must do so in all.
func flagsByName(app *cli.App) map[string]cli.Flag {
	all := []cli.Flag{cli.HelpFlag, cli.VersionFlag}
	for _, c := range app.Commands {
		all = append(all, c.Flags...)
	}
	byName := map[string]cli.Flag{}
	for _, f := range all {
		for _, name := range f.Names() {
			byName[name] = f
		}
	}
	return byName
}

// takeFlag adds the flag that args start with, and returns how many of them it takes.
func (l *commandLine) takeFlag(own map[string]cli.Flag, args []string) (taken int, _ error) {
	arg := args[0]
	name, value, joined := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
	flag, letter := own[name], own[arg[1:2]]
	_, isSwitch := flag.(*cli.BoolFlag)
	switch {
	case flag != nil && joined:
		l.set(flag, value)
	case isSwitch:
		l.set(flag, "true")
	case flag != nil && len(args) == 1:
		return 0, usagef("%s needs a value", arg)
	case flag != nil:
		l.set(flag, args[1])
		return 2, nil
	case joinsItsValue(letter):
		l.set(letter, arg[2:])
	case letter == nil && frontend.CompilerFlagLength(args) > 0:
		taken = frontend.CompilerFlagLength(args)
		for _, word := range args[:taken] {
			l.set(own[compilerFlag], word)
		}
		l.undefines = l.undefines || strings.HasPrefix(arg, "-U")
		return taken, nil
	default:
		l.flags, l.misspelt = append(l.flags, arg), true // for the parser to refuse
	}
	return 1, nil
}

// joinsItsValue reports whether a flag's letter may be written as in -DN=10 and -j2.
// That of -o may not, or a misspelt -outpt would name a file.
func joinsItsValue(f cli.Flag) bool {
	switch f.(type) {
	case *cli.StringSliceFlag, *cli.GenericFlag:
		return true
	}
	return false
}

func (l *commandLine) set(f cli.Flag, value string) {
	on, err := strconv.ParseBool(value)
	switch name := nameOf(f); {
	case f == cli.HelpFlag && err == nil:
		l.help = on
	case f == cli.VersionFlag && err == nil:
		l.version = on
	case name == "define" && l.undefines: // the order of -D and -U matters, so they go in one list
		l.add(compilerFlag, "-D"+value)
	default:
		l.add(name, value)
	}
}

func (l *commandLine) add(name, value string) {
	l.flags, l.named[name] = append(l.flags, "--"+name+"="+value), true
}
