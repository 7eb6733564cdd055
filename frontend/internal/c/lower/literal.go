package lower

import (
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// literal reads token with read, which returns nil for what it does not know.
func (l *lowerer) literal(token cc.Token, read func(string) *ir.Const) place {
	c := read(token.SrcStr())
	if c == nil {
		panic(l.unsupported(token, "the constant `%s`", token.Src()))
	}
	return holding(scalar(c))
}

// integerLiteral gives a number the first type that holds it, of those that its
// base and suffix allow (C11 §6.4.4.1).
func (l *lowerer) integerLiteral(text string) *ir.Const {
	text = strings.ToLower(text)
	digits := strings.TrimRight(text, "ul")
	suffix := text[len(digits):]
	n, err := strconv.ParseUint(digits, 0, 64)
	if err != nil || strings.ContainsAny(digits, "_o") { // Go's syntax, not C's
		return nil
	}
	widths := []int{ir.Int.Bits, l.longBits, 64}
	switch suffix {
	case "", "u":
	case "l", "ul", "lu":
		widths = widths[1:]
	case "ll", "ull", "llu":
		widths = widths[2:]
	default:
		return nil
	}
	kinds := []ir.Kind{ir.Signed}
	if strings.Contains(suffix, "u") {
		kinds = []ir.Kind{ir.Unsigned}
	} else if digits[0] == '0' {
		kinds = append(kinds, ir.Unsigned)
	}
	value := logic.FromBig(new(big.Rat).SetUint64(n))
	for _, bits := range widths {
		for _, kind := range kinds {
			t := ir.Type{Kind: kind, Bits: bits}
			if _, hi := t.Range(); value.Cmp(hi) <= 0 {
				return &ir.Const{Of: t, Value: value}
			}
		}
	}
	return nil
}

// floatLiteral returns the number as it is written, not rounded.
func (l *lowerer) floatLiteral(text string) *ir.Const {
	text = strings.ToLower(text)
	t := ir.Type{Kind: ir.Float, Bits: 64}
	if digits, ok := strings.CutSuffix(text, "f"); ok {
		text, t.Bits = digits, 32
	} else if digits, ok := strings.CutSuffix(text, "l"); ok {
		text, t.Bits = digits, 64+l.longBits
	}
	if _, err := strconv.ParseFloat(text, 64); err != nil || strings.Contains(text, "_") {
		return nil
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return nil
	}
	return &ir.Const{Of: t, Value: logic.FromBig(value)}
}

// charLiteral reads a plain constant of one byte, which is a signed char.
func charLiteral(text string) *ir.Const {
	bytes, ok := unquote(text, "'")
	if !ok || len(bytes) != 1 {
		return nil
	}
	return integer(int64(int8(bytes[0])))
}

// stringLiteral returns the bytes of a plain string, with the final zero.
func (l *lowerer) stringLiteral(token cc.Token) string {
	bytes, ok := unquote(token.SrcStr(), `"`)
	if !ok {
		panic(l.unsupported(token, "the string `%s`", token.Src()))
	}
	return bytes + "\x00"
}

// mayBeRecoded reports whether a literal has a character that is one byte in
// Latin-1 and two in UTF-8, in a program that was not all UTF-8. Once that is
// decoded, nothing tells which it was.
func (l *lowerer) mayBeRecoded(token cc.Token) bool {
	return l.file.Recoded && strings.ContainsFunc(token.SrcStr(), func(r rune) bool { return r > unicode.MaxASCII && r <= unicode.MaxLatin1 })
}

var escape = pattern(`\\([0-7]{1,3}|x[[:xdigit:]]+|u[[:xdigit:]]{4}|U[[:xdigit:]]{8}|(?s:.))`)

// unquote returns the bytes that a literal without a prefix stands for.
func unquote(text, quote string) (bytes string, ok bool) {
	const letters, meanings = "abeEfnrtv", "\a\b\x1b\x1b\f\n\r\t\v"
	body, ok := strings.CutPrefix(strings.TrimSuffix(text, quote), quote)
	code := func(digits string, base, bits int) uint64 {
		n, err := strconv.ParseUint(digits, base, bits)
		ok = ok && err == nil
		return n
	}
	bytes = escape().ReplaceAllStringFunc(body, func(sequence string) string {
		switch c := sequence[1]; {
		case strings.IndexByte(letters, c) >= 0:
			return string(meanings[strings.IndexByte(letters, c)])
		case '0' <= c && c <= '7':
			return string([]byte{byte(code(sequence[1:], 8, 8))})
		case c == 'x':
			return string([]byte{byte(code(sequence[2:], 16, 8))})
		case c == 'u' || c == 'U':
			r := rune(code(sequence[2:], 16, 31))
			ok = ok && utf8.ValidRune(r)
			return string(r)
		}
		return sequence[1:] // as in \" and, to gcc, in \%
	})
	return bytes, ok
}
