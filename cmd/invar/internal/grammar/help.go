package grammar

import (
	"fmt"
	"strings"
)

const (
	lineWidth = 80
	// column is where the explanation of a command or a flag starts.
	column = 26
)

// Overview returns the list of the commands, and of the flags that all take.
func Overview(commands []*Command) string {
	var b strings.Builder
	b.WriteString("Commands:\n")
	for _, c := range commands {
		writeEntry(&b, c.Name, c.Summary)
	}
	writeEntry(&b, "help", "describe a command")
	writeFlags(&b, Common())
	return b.String()
}

// Help returns the description of c and its flags.
func (c *Command) Help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "invar %s: %s\n\nUsage: %s\n", c.Name, c.Summary, strings.TrimSpace("invar "+c.Name+" [flags] "+c.Operands))
	if c.Description != "" {
		b.WriteString("\n")
		writeWrapped(&b, c.Description, 0)
	}
	writeFlags(&b, c.Listed())
	return b.String()
}

func writeFlags(b *strings.Builder, flags []Flag) {
	b.WriteString("\nFlags:\n")
	for _, f := range flags {
		usage := f.Usage
		if f.Kind == List || f.Kind == Commas {
			usage += "; repeatable"
		}
		writeEntry(b, strings.TrimSpace(strings.Join(f.Spellings(), ", ")+" "+f.Value), usage)
	}
}

// Spellings returns the flag's name and its letter as they are usually typed.
func (f Flag) Spellings() []string {
	if f.Letter == "" {
		return []string{"--" + f.Name}
	}
	return []string{"--" + f.Name, "-" + f.Letter}
}

func writeEntry(b *strings.Builder, term, explanation string) {
	if term = "  " + term + "  "; len(term) > column {
		b.WriteString(strings.TrimRight(term, " ") + "\n")
		term = ""
	}
	fmt.Fprintf(b, "%-*s", column, term)
	writeWrapped(b, explanation, column)
}

// writeWrapped writes a paragraph that starts at the column indent.
func writeWrapped(b *strings.Builder, text string, indent int) {
	at := indent
	for i, word := range strings.Fields(text) {
		switch {
		case i == 0:
		case at+1+len(word) > lineWidth:
			b.WriteString("\n" + strings.Repeat(" ", indent))
			at = indent
		default:
			b.WriteString(" ")
			at++
		}
		b.WriteString(word)
		at += len(word)
	}
	b.WriteString("\n")
}
