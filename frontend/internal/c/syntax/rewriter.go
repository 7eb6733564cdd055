package syntax

import (
	"context"
	"strings"

	"github.com/invar/invar/frontend/internal/c/preprocess"
)

// A rewriter copies the preprocessor's tokens to the listing. On the way it turns
// annotations into code, and checks and repairs what cc would mishandle.
type rewriter struct {
	source  *preprocess.Preprocessor
	listing *listing
	outline *outline
	ghosts  map[string]bool // names that annotations may have declared

	attribute    int  // the depth outside the __attribute__ in hand, plus 1; or 0
	afterPointer bool // the last token listed is a *, or a qualifier of one
}

func (r *rewriter) run(ctx context.Context) error {
	for n := 0; ; n++ {
		if n%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		t, err := r.source.Next()
		if err != nil {
			return err
		}
		if n > tokenLimit || len(r.listing.tokens) > tokenLimit {
			return t.Fault("the preprocessed program is longer than the limit of %d tokens", tokenLimit)
		}
		switch t.Kind {
		case preprocess.End:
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
	if t.Text == "}" && r.outline.slot == blockItem && r.listing.tokens[len(r.listing.tokens)-1].Text == ":" {
		r.generate(t, ";") // gcc lets a label end a block, and cc does not
	}
	if err := r.outline.step(t); err != nil {
		return err
	}
	if r.attribute == 0 && (t.Text == "__attribute__" || t.Text == "__attribute") {
		r.attribute = r.outline.depth() + 1
		if !r.afterPointer {
			r.listing.add(t)
		}
		return nil
	}
	if r.attribute != 0 {
		return r.inAttribute(t)
	}
	r.afterPointer = t.Text == "*" || qualifiers[t.Text] && (r.afterPointer || r.outline.top().open.Text == "[")
	r.listing.add(t)
	return nil
}

var qualifiers = set("const __const volatile __volatile __volatile__ restrict __restrict __restrict__ _Atomic _Nonnull")

// inAttribute copies a token of an __attribute__, around two faults of cc. Of
// three or more in one list it keeps only the first and last, so each gets a list
// of its own. And one among a pointer's qualifiers, if malformed, can take it past
// the trailer, so that is left out unless it matters.
func (r *rewriter) inAttribute(t preprocess.Token) error {
	depth := r.outline.depth() + 1 - r.attribute
	if depth <= 0 {
		r.attribute = 0
		if t.Text != ")" || depth < 0 {
			return t.Fault("`__attribute__` needs parentheses")
		}
	}
	switch {
	case r.afterPointer && isMeaningful(strings.Trim(t.Text, "_")):
		return t.Fault("the attribute `%s` is not supported", t.Text)
	case r.afterPointer:
	case t.Text == "," && depth == 2:
		r.generate(t, ")", ")", "__attribute__", "(", "(")
	default:
		r.listing.add(t)
	}
	return nil
}

// generated is the kind of the tokens that we add. No other in a listing has it.
const generated = preprocess.Annotation

// generate lists words of our own, at the place of a token.
func (r *rewriter) generate(at preprocess.Token, words ...string) {
	for _, word := range words {
		r.listing.add(preprocess.Token{Place: at.Place, Text: word, Kind: generated, Space: true, FromMacro: true})
	}
}

func set(words string) map[string]bool {
	s := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		s[word] = true
	}
	return s
}
