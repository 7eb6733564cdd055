package frontend

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/invar/invar/frontend/internal/c"
	"github.com/invar/invar/frontend/internal/c/gcc"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/internal/syntax/source"
	"github.com/invar/invar/system"
)

// A project is the translation units of a C program, as they are gathered from
// the inputs.
type project struct {
	opts  Options
	units []*unit
	// byPath finds a unit by its absolute path.
	byPath map[string]*unit
	// assumptions say where the program differs from what the build compiles.
	assumptions []string
}

type unit struct {
	system.File
	command  *gcc.Command // a database's, or nil
	parsed   *syntax.File
	database string // that lists it, unless it is an input itself
}

// parseC links the inputs, which are C files and compilation databases.
func parseC(ctx context.Context, inputs []system.File, opts Options, forC c.Options) (*system.System, error) {
	p := &project{opts: opts, byPath: map[string]*unit{}}
	// C files come first, so that one which a database lists too is found there.
	for _, input := range inputs {
		if isDatabase(input.Name) {
			continue
		}
		if len(inputs) > 1 { // a lone file keeps its name, which scripts look for in the output
			input.Name = gcc.Dir{}.Resolve(input.Name)
		}
		p.add(&unit{File: input})
	}
	for _, input := range inputs {
		if isDatabase(input.Name) {
			if err := p.addDatabase(input); err != nil {
				return nil, err
			}
		}
	}
	units, err := p.compile()
	if err != nil {
		return nil, err
	}
	files, err := c.Read(ctx, units)
	if err != nil {
		return nil, err
	}
	for i, u := range p.units {
		u.parsed = files[i]
	}
	if err := p.chooseProgram(cmp.Or(forC.Entry, "main")); err != nil {
		return nil, err
	}
	files = files[:0]
	for _, u := range p.units {
		files = append(files, u.parsed)
	}
	sys, err := c.Link(ctx, files, forC)
	if err != nil {
		return nil, err
	}
	for _, u := range p.units {
		sys.Units = append(sys.Units, u.File)
	}
	sys.Header, sys.Assumptions = readHeader, append(sys.Assumptions, p.assumptions...)
	return sys, nil
}

func isDatabase(file string) bool { return strings.EqualFold(filepath.Ext(file), ".json") }

func (p *project) add(u *unit) {
	p.units, p.byPath[identity(u.Name)] = append(p.units, u), u
}

// identity returns one name for all the paths that lead to a file.
func identity(path string) string {
	path, _ = filepath.Abs(path) // without a working directory, the file cannot be read either
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

func (p *project) assume(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(p.assumptions, text) {
		p.assumptions = append(p.assumptions, text)
	}
}

func (p *project) addDatabase(database system.File) error {
	entries, err := gcc.ParseDatabase(database.Name, database.Text, p.opts.defaultFlags())
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(entries, func(e gcc.Entry) bool { return e.Command != nil }) {
		return &source.Error{File: database.Name, Cause: "it lists no C file: record a build that compiles everything, as after make clean"}
	}
	var foreign []string
	for _, e := range entries {
		switch known := p.byPath[identity(e.File)]; {
		case e.Command == nil:
			foreign = append(foreign, e.File)
		case known == nil:
			file, err := readFile(e.File, source.DecodeOptional)
			if err != nil {
				return fmt.Errorf("%w (it is listed in %s)", err, database.Name)
			}
			p.add(&unit{File: file, command: e.Command, database: database.Name})
		case known.command == nil:
			known.command = e.Command
		case !reflect.DeepEqual(known.command.Flags, e.Command.Flags):
			p.assume("of the commands that compile %s, only the first is part of the program", known.Name)
		}
	}
	if len(foreign) > 0 {
		slices.Sort(foreign)
		p.assume("the files that are not C matter no more than a library without source (%s)", strings.Join(slices.Compact(foreign), ", "))
	}
	return nil
}

// compile gives each unit its flags: those of its database, and then the options'.
func (p *project) compile() ([]c.Unit, error) {
	units := make([]c.Unit, len(p.units))
	for i, u := range p.units {
		command := cmp.Or(u.command, &gcc.Command{Flags: p.opts.defaultFlags()})
		if err := p.opts.addFlags(command); err != nil {
			return nil, &source.Error{File: u.Name, Cause: err.Error()}
		}
		units[i] = c.Unit{Name: u.Name, Text: u.Text, Recoded: !utf8.Valid(u.Data), Flags: command.Flags}
		if first := units[0]; command.ILP32 != first.Flags.ILP32 {
			return nil, &source.Error{File: u.Name, Cause: fmt.Sprintf("it is compiled for %s and %s for %s, so they cannot be linked: give -m32 to all files or to none",
				dataModel(command.Flags), first.Name, dataModel(first.Flags))}
		}
		for _, flag := range command.Processor {
			p.assume("%s does not change what the program computes", flag)
		}
	}
	return units, nil
}

// chooseProgram leaves out the files with a main that is not meant, since a build
// often makes several programs. The one that is meant is an input, or else has the entry.
func (p *project) chooseProgram(entry string) error {
	others := slices.DeleteFunc(slices.Clone(p.units), func(u *unit) bool { return !u.parsed.Defines("main") })
	if len(others) < 2 {
		return nil
	}
	isInput := func(u *unit) bool { return u.database == "" }
	switch {
	case slices.ContainsFunc(others, isInput):
		others = slices.DeleteFunc(others, isInput)
	case entry != "main":
		others = slices.DeleteFunc(others, func(u *unit) bool { return u.parsed.Defines(entry) })
	default:
		return &source.Error{File: others[0].database, Cause: fmt.Sprintf(
			"it builds several programs: name the file of the one to analyse beside it (%s)", namesOf(others))}
	}
	if len(others) > 0 {
		p.assume("the files with another `main` are not part of the program (%s)", namesOf(others))
		p.units = slices.DeleteFunc(p.units, func(u *unit) bool { return slices.Contains(others, u) })
	}
	return nil
}

// namesOf lists the first few of units.
func namesOf(units []*unit) string {
	const mostNamed = 8
	var names []string
	for _, u := range units {
		names = append(names, u.Name)
	}
	if slices.Sort(names); len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more", len(names)-mostNamed))
	}
	return strings.Join(names, ", ")
}

// readHeader implements system.System.Header. A line marker can name any path,
// so only what looks like source is read, and nothing that could block.
func readHeader(name string) (system.File, bool) {
	isSource := slices.Contains([]string{".h", ".c", ".i", ".inc", ".inl", ".def", ".y", ".l"}, strings.ToLower(filepath.Ext(name)))
	if info, err := os.Stat(name); !isSource || err != nil || !info.Mode().IsRegular() {
		return system.File{}, false
	}
	file, err := readFile(name, source.DecodeOptional)
	return file, err == nil
}
