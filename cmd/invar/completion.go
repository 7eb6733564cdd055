package main

import (
	"context"
	"fmt"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/benchmarks"
	"github.com/invar/invar/cmd/invar/internal/complete"
	"github.com/invar/invar/cmd/invar/internal/grammar"
	"github.com/invar/invar/smt"
)

func completionCommand() *grammar.Command {
	return &grammar.Command{
		Name: "completion", Summary: "print the script that completes invar's command line in a shell", Operands: "SHELL",
		Description: "SHELL is bash, zsh or fish. To try it: eval \"$(invar completion bash)\"",
	}
}

func completion(_ context.Context, c *grammar.Call) error {
	args, err := operands(c, "SHELL")
	if err != nil {
		return err
	}
	script, err := choose("shell", args[0], shells())
	if err != nil {
		return err
	}
	all, _ := commands()
	_, err = fmt.Print(script(outline(all)))
	return err
}

func shells() map[string]func([]complete.Command) string {
	return map[string]func([]complete.Command) string{"bash": complete.Bash, "zsh": complete.Zsh, "fish": complete.Fish}
}

// outline describes the commands that the parser knows, and help.
func outline(commands []*grammar.Command) []complete.Command {
	var all []complete.Command
	help := complete.Command{Name: "help", Usage: "describe a command"}
	for _, c := range commands {
		command := complete.Command{Name: c.Name, Usage: c.Summary, Operands: operandValue(c)}
		for _, f := range c.Listed() {
			flag := complete.Flag{Spellings: f.Spellings(), Usage: f.Usage}
			if f.Kind != grammar.Switch {
				flag.Value = &complete.Value{Words: flagChoices(c.Name, f.Name), List: f.Kind == grammar.Commas, Files: f.Value == "FILE", Folders: f.Value == "DIR"}
			}
			command.Flags = append(command.Flags, flag)
		}
		all, help.Operands.Words = append(all, command), append(help.Operands.Words, c.Name)
	}
	return append(all, help)
}

func operandValue(c *grammar.Command) (v complete.Value) {
	switch c.Name {
	case "completion":
		v.Words = keys(shells())
	case "experiment":
		for _, e := range benchmarks.Experiments() {
			v.Words = append(v.Words, e.Name)
		}
	default:
		v.Files = c.Operands != ""
	}
	return v
}

// flagChoices returns a flag's fixed values, if it has any.
func flagChoices(command, flag string) []string {
	switch flag {
	case "lang":
		return []string{"c", "horn", "sygus"}
	case "points":
		return []string{"loops", "all"}
	case "data-model":
		return []string{"LP64", "ILP32"}
	case "checks":
		return []string{"overflow", "bounds", "division"}
	case "solver":
		return append([]string{"auto"}, smt.Config{}.Names()...)
	case "certify-with":
		return smt.Config{}.Names()
	case "to":
		return keys(forms())
	case "format":
		if command == "check" {
			return keys(checkFormats())
		}
		return keys(inferFormats())
	}
	return analysis.Choices(flag)
}
