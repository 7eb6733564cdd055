package grammar

import (
	"fmt"
	"strings"
	"testing"
)

func sample() []*Command {
	return []*Command{
		{Name: "infer", Summary: "find", Operands: "FILE", Flags: []Flag{
			{Name: "output", Letter: "o", Value: "FILE", Usage: "write to FILE"},
			{Name: "define", Letter: "D", Kind: List, Value: "NAME[=VALUE]", Usage: strings.Repeat("many words ", 20)},
			{Name: "verbose", Kind: Switch, Usage: "tell"},
			{Name: "secret"},
			{Name: "skip", Kind: Commas},
		}},
		{Name: "batch", Flags: []Flag{{Name: "jobs", Letter: "j", Kind: Number}}},
	}
}

func TestParse(t *testing.T) {
	for line, want := range map[string]string{
		"a.c":                              "infer [a.c] map[]",
		"a.c --output x --verbose":         "infer [a.c] map[output:[x] verbose:[true]]",
		"-output=x -o --verbose infer -":   "infer [-] map[output:[x --verbose]]",
		"--verbose=false a.c":              "infer [a.c] map[verbose:[false]]",
		"-DN=1 -D M -D=K=2 --define L a.c": "infer [a.c] map[define:[N=1 M K=2 L]]",
		"--skip a,b a.c --skip=c":          "infer [a.c] map[skip:[a,b,c]]",
		"-j2 batch a b":                    "batch [a b] map[jobs:[2]]",
		"-- batch --verbose":               "infer [batch --verbose] map[]",
		"-o -- a.c":                        "infer [a.c] map[output:[--]]",
		"help batch":                       "batch [] map[help:[true]]",
		"help help":                        "none [] map[help:[true true]]",
		"h":                                "infer [h] map[]",
		"a.c --nonsense -h":                "none [a.c] map[help:[true]]",

		"a.c --jobs 2":       `infer has no flag "jobs" (see: invar help infer)`,
		"a.c -outpt x":       `infer has no flag "outpt" (see: invar help infer)`,
		"--outpt x a.c":      `infer has no flag "outpt" (see: invar help infer)`,
		"a.c --=x":           `infer has no flag "" (see: invar help infer)`,
		"batch -j two":       `--jobs is a whole number, not "two" (see: invar help batch)`,
		"a.c --verbose=loud": `--verbose is true or false, not "loud" (see: invar help infer)`,
		"a.c -D":             "-D needs a value",
		"bach a.c":           `there is no command "bach" (see: invar --help)`,
		"help a.c":           `there is no command "a.c" (see: invar --help)`,
	} {
		call, err := Parse(sample(), strings.Fields(line))
		got := fmt.Sprint(err)
		if name := "none"; err == nil {
			if call.Command != nil {
				name = call.Command.Name
			}
			got = fmt.Sprintf("%s %v %v", name, call.Operands, call.values)
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", line, got, want)
		}
	}
}

func TestHelpFitsATerminalAndHidesWhatHasNoUsage(t *testing.T) {
	help := sample()[0].Help()
	for line := range strings.Lines(help) {
		if len(line) > lineWidth+1 {
			t.Errorf("too long: %s", line)
		}
	}
	if !strings.Contains(help, "\n  --output, -o FILE       write to FILE\n") || strings.Count(help, "words") != 20 || strings.Contains(help, "secret") {
		t.Error(help)
	}
}
