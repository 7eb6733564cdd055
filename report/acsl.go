package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/report/internal/acsl"
	"github.com/invar/invar/system"
)

// ACSL writes the C file of a result with its loop invariants and summaries as annotations,
// and with the contracts that Frama-C needs for assert, assume and the inputs. Of a
// program of several files it writes the first, and says so in a comment.
func ACSL(w io.Writer, r analysis.Result) error {
	outline, err := outlineOf(r.System)
	if err != nil {
		return err
	}
	text := "/* " + summary(r) + " */\n"
	if outline != nil {
		files, invariants := r.System.Inputs(), invariantsOf(r)
		text = othersComment(files) + acsl.Annotate(files[0], outline, definedIn(r), func(l *system.Location, framed bool) *logic.Formula {
			return provable(r.System, l, invariants.At(l), framed)
		}, variantsOf(r))
	}
	_, err = io.WriteString(w, text)
	return err
}

// othersComment says how to annotate the files after the first, if there are any.
func othersComment(files []system.File) string {
	if len(files) == 1 {
		return ""
	}
	names := each(files, func(f system.File) string { return strings.ReplaceAll(f.Name, "*", `\*\`) })
	return fmt.Sprintf("/* This is %s alone. The program also has %s.\n   To annotate one of those, run invar again with that file as the first operand. */\n",
		names[0], strings.Join(names[1:], ", "))
}

// outlineOf returns that of a C program, or nil if its reading was cut short.
func outlineOf(sys *system.System) (*csource.Outline, error) {
	if sys.Language != system.C {
		return nil, fmt.Errorf("%s is not C, which this format needs", sys.File)
	}
	if p, ok := sys.Program.(csource.Program); ok {
		return p.Outline(), nil
	}
	return nil, nil
}

func invariantsOf(r analysis.Result) system.Invariants {
	inv := make(system.Invariants, len(r.Invariants))
	for _, i := range r.Invariants {
		inv[i.Location] = i.Formula
	}
	return inv
}

// definedIn returns the defined variables of each invariant.
func definedIn(r analysis.Result) map[*system.Location]system.Defined {
	defined := make(map[*system.Location]system.Defined, len(r.Invariants))
	for _, i := range r.Invariants {
		defined[i.Location] = i.Defined
	}
	return defined
}

// variantsOf returns the ranks that count iterations. Those are linear, and fall in each.
func variantsOf(r analysis.Result) acsl.Variants {
	variants := acsl.Variants{}
	for _, i := range r.Invariants {
		if i.IterationsTerm != "" && len(i.Rank) == 1 {
			variants[i.Location] = i.Rank[0]
		}
	}
	return variants
}
