package syntax

import (
	"context"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/preprocess"
	"github.com/invar/invar/internal/syntax/source"
)

const (
	// leader comes before the listing. It is a declaration that cc demands.
	leader = "void __predefined_declarator(void);\n"
	// trailer comes after it. If the input ends among the qualifiers of a pointer,
	// cc's error recovery loops for ever; these tokens lead it out. No unfinished
	// declaration can go on with them.
	trailer     = "_Static_assert(1, \"\");\n"
	trailerName = "<trailer>"
	// frameLimit bounds cc's recursion. Brackets are counted before cc runs, but it
	// also recurses on else-if chains, labels and, after a syntax error, on brackets
	// whose closers it has skipped. One bracket takes up to 20 frames.
	frameLimit = 24 * preprocess.NestingLimit
)

// A watchdog stops cc when the context is done or the recursion too deep. A
// pragma is the only way to get control while cc parses.
type watchdog struct {
	ctx     context.Context
	polls   int
	tooDeep bool
}

func (w *watchdog) poll([]cc.Token) error {
	var frame [1]uintptr
	// The first poll comes before any token, and walking the stack is dear.
	w.tooDeep = w.polls > 0 && runtime.Callers(frameLimit, frame[:]) > 0
	if w.tooDeep || w.ctx.Err() != nil {
		return cc.SkipSource
	}
	w.polls++
	return nil
}

// parse runs cc on the listing.
func (f *File) parse(ctx context.Context) ([]*cc.ExternalDeclaration, error) {
	abi, err := cc.NewABI("linux", "amd64") // only its type checker would look at this
	if err != nil {
		return nil, fmt.Errorf("setting up the C parser: %w", err)
	}
	w := &watchdog{ctx: ctx}
	ast, complaints := runParser(&cc.Config{ABI: abi, PragmaHandler: w.poll}, []cc.Source{
		{Name: "<leader>", Value: leader},
		{Name: "<listing>", Value: append(slices.Clip(f.listing.text), '\n')},
		{Name: trailerName, Value: trailer},
	})
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case w.tooDeep && (complaints == "" || strings.HasPrefix(complaints, trailerName)):
		return nil, f.listing.tokens[w.polls*pollEvery].Fault("statements or operators are nested deeper than the parser's limit")
	case complaints != "":
		return nil, f.firstFault(complaints)
	case ast == nil:
		return nil, &source.Error{File: f.Name, Cause: "syntax error that the C parser cannot locate: try a compiler on the file"}
	}
	f.listing.unmask(ast.TranslationUnit)
	var declarations []*cc.ExternalDeclaration
	for unit := ast.TranslationUnit; unit != nil; unit = unit.TranslationUnit {
		declarations = append(declarations, unit.ExternalDeclaration)
	}
	// To cc the trailer is two declarations: the assertion, and its semicolon.
	return declarations[1 : len(declarations)-2], nil
}

// runParser returns neither a tree nor complaints if cc panics, as some malformed
// programs make it do before it has reported their fault.
func runParser(config *cc.Config, sources []cc.Source) (_ *cc.AST, complaints string) {
	defer func() { _ = recover() }()
	ast, err := cc.Parse(config, sources)
	if err != nil {
		return nil, err.Error()
	}
	return ast, ""
}

// firstFault picks the first of cc's complaints. The later ones mostly follow from it.
func (f *File) firstFault(complaints string) *source.Error {
	message, _, _ := strings.Cut(complaints, "\n")
	if strings.HasPrefix(message, trailerName) {
		return f.listing.end.Fault("unexpected end of file")
	}
	// Some messages end with their place in cc's own source.
	message = regexp.MustCompile(` \(\w+\.go:\d+:.*\)$`).ReplaceAllString(message, "")
	m := regexp.MustCompile(`^<listing>:(\d+):(\d+): (.*)`).FindStringSubmatch(message)
	if m == nil {
		return &source.Error{File: f.Name, Cause: strings.TrimSpace(message)}
	}
	line, _ := strconv.Atoi(m[1])
	column, _ := strconv.Atoi(m[2])
	i := f.listing.indexAt(line, column)
	t, before := f.listing.tokens[i], f.listing.tokens[max(0, i-1)]
	switch {
	case t.Text == assertCall || t.Text == unreadCall:
		return misplaced(t)
	case t.Text == "else" && before.Kind == generated:
		return misplaced(before)
	}
	return t.Fault("%s", strings.TrimSpace(m[3]))
}
