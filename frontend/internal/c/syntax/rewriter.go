package syntax

import (
	"context"
	"slices"
	"strings"

	"github.com/invar/invar/frontend/internal/c/preprocess"
)

// A rewriter makes the listing from the preprocessor's tokens. It turns annotations
// into code and splits the unit into declarations. Those that the program needs it
// then lists, with repairs for what cc would mishandle.
type rewriter struct {
	source   *preprocess.Preprocessor
	standard string // the value of -std
	listing  *listing
	outline  *outline
	ghosts   map[string]bool // names that annotations may have declared

	contract   []clause            // of the declaration in hand
	contracts  map[string]contract // of the functions that were only declared so far
	inner      []clause            // within a body, before the next statement
	unattached []clause            // that belong to no function
	olds       int                 // how many terms under \old have been named
	bodyStart  int                 // the index in pending after the brace that opens a function

	// inBehaviour says that an annotation since the last token of code has named one.
	inBehaviour bool

	declarations []phrase // at file scope
	pending      phrase   // the declaration in hand
	count        int      // of the tokens in both
}

func (r *rewriter) run(ctx context.Context) error {
	if err := r.split(ctx); err != nil {
		return err
	}
	kept, size := needed(r.declarations), 0
	for _, d := range kept {
		size += len(d)
	}
	r.listing.reserve(size + size/32) // repairs add a few
	repairer := newRepairer(r.listing, r.standard)
	for _, d := range kept {
		if err := repairer.list(d); err != nil {
			return err
		}
	}
	if len(kept) == 0 && r.count > 0 { // the file is not empty, though nothing in it is needed
		r.listing.add(word(r.declarations[0][0], ";"))
	}
	r.declarations, r.pending = nil, nil
	return nil
}

// split reads all of the source into declarations.
func (r *rewriter) split(ctx context.Context) error {
	for n := 0; ; n++ {
		if n%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		t, err := r.source.Next()
		if err != nil {
			return err
		}
		if n > tokenLimit || r.count > tokenLimit {
			return tooLong(t)
		}
		switch t.Kind {
		case preprocess.End:
			r.endDeclaration()
			r.listLoneContracts()
			r.listing.end = t.Place
			return r.outline.finish(t)
		case preprocess.Stray:
			return stray(t)
		case preprocess.Annotation:
			err = r.annotation(t)
		default:
			err = r.code(t)
		}
		if err != nil {
			return err
		}
	}
}

func tooLong(t preprocess.Token) error {
	return t.Fault("the preprocessed program is longer than the limit of %d tokens", tokenLimit)
}

func stray(t preprocess.Token) error {
	if strings.ContainsAny(t.Text, `"'`) {
		return t.Fault("the quote is not closed on its line")
	}
	return t.Fault("%q cannot stand in C code", t.Text)
}

func (r *rewriter) code(t preprocess.Token) error {
	if t.Text == "#" || t.Text == "##" {
		return stray(t)
	}
	if r.inBehaviour = false; len(r.inner) > 0 {
		r.listInner(t)
	}
	if t.Text == "}" && r.outline.slot == blockItem && r.pending.at(len(r.pending)-1) == ":" {
		r.generate(t, ";") // gcc lets a label end a block, and cc does not
	}
	ends := r.outline.endsDeclaration(t)
	if err := r.outline.step(t); err != nil {
		return err
	}
	r.pending = append(r.pending, t)
	if t.Text == "{" && r.outline.depth() == 1 && r.outline.top().block {
		r.listContract()
	}
	if r.count++; ends {
		r.endDeclaration()
	}
	return nil
}

func (r *rewriter) endDeclaration() {
	r.keepContract()
	if len(r.pending) > 0 {
		r.declarations, r.pending = append(r.declarations, slices.Clone(r.pending)), r.pending[:0]
	}
}

// generated is the kind of the tokens that we add. No other in a listing has it.
const generated = preprocess.Annotation

// word returns a token of our own, at the place of another.
func word(at preprocess.Token, text string) preprocess.Token {
	return preprocess.Token{Place: at.Place, Text: text, Kind: generated, Space: true, FromMacro: true}
}

// generate adds words to the declaration in hand.
func (r *rewriter) generate(at preprocess.Token, words ...string) {
	for _, text := range words {
		r.pending = append(r.pending, word(at, text))
	}
	r.count += len(words)
}

func set(words string) map[string]bool {
	s := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		s[word] = true
	}
	return s
}
