package values

// An array of structs is a row of records: a segment whose value is an array, which says
// what each of its elements may hold. So a write to one member of any element costs no
// more than to one element, and leaves the other members as they were.

const (
	// widestRecord is in bits.
	widestRecord = 1 << 16
	// mostApart bounds the scalars or records that one segment is taken apart into.
	mostApart = 256
)

func (s *segment) hasRecords() bool { return s.value.kind == array }

// rowOf returns the segment from one bit to another in which record repeats.
func rowOf(from, to int64, record contents) segment {
	if s := record[0][0]; s.to == record.size() {
		return segment{from, to, s.width, s.value}
	}
	return segment{from, to, record.size(), &value{kind: array, bits: record}}
}

// record returns the members of a record of the given width that starts at a bit.
func (c contents) record(bit, width int64) contents {
	if s := (&cursor{contents: c}).at(bit); s.hasRecords() && s.width == width && s.starts(bit) {
		return s.value.bits
	}
	return c.slice(bit, bit+width)
}

// startOf returns where the scalar or the record of s starts that holds a bit.
func (s *segment) startOf(bit int64) int64 { return bit - (bit-s.from)%s.width }

// member returns the segment that holds a bit, within one of the records of s.
func (s *segment) member(bit int64) segment {
	start := s.startOf(bit)
	inner := (&cursor{contents: s.value.bits}).at(bit - start)
	return segment{start + inner.from, start + inner.to, inner.width, inner.value}
}

// leaf returns the segment of scalars that holds a bit of s.
func (s segment) leaf(bit int64) segment {
	for s.hasRecords() {
		s = s.member(bit)
	}
	return s
}

// cutsScalar reports whether a bit of s lies within a scalar, and not at its start.
func (s segment) cutsScalar(bit int64) bool {
	leaf := s.leaf(bit)
	return !leaf.starts(bit)
}

// placesIn returns how many places of at, from start on, have all of width bits in s.
func (at site) placesIn(s *segment, start, width int64) int64 {
	if start+width > s.to {
		return 0
	}
	return (min(at.to, s.to-width)-start)/at.step + 1
}

// scalarsAt calls visit with values that cover those at the places of a site, which has
// several. Within one segment they repeat, so it passes over most.
func scalarsAt(at site, width int64, visit func(*value)) {
	bits := cursor{contents: at.block.bits}
	for start := at.from; start <= at.to; {
		s := bits.at(start)
		count := max(1, at.placesIn(s, start, width))
		for i := range min(count, s.width/gcd(at.step, s.width)) {
			visit(bits.read(start+i*at.step, width))
		}
		start += count * at.step
	}
}

// storeApart adds to b the bits from the first place of a site to the end of its last,
// with v as a further value at each. The places do not touch.
func (a *analysis) storeApart(b *builder, at site, width int64, v *value) {
	old := cursor{contents: at.block.bits}
	done := at.from
	keep := func(to int64) {
		for s := range old.pieces(done, to) {
			b.add(s)
		}
	}
	for start := at.from; start <= at.to; {
		a.steps++
		s := old.at(start)
		// A row keeps the records that it has, unless a place lies across two of them.
		first := start
		if s.hasRecords() && s.width == at.step && start+width <= s.startOf(start)+s.width {
			first = s.startOf(start)
		}
		count := min(at.placesIn(s, start, width), (min(s.to, at.to+width)-first)/at.step)
		switch fits := at.step%s.width == 0 && at.step <= widestRecord; {
		case count > 1 && fits && first >= done:
			record, offset := old.record(first, at.step), start-first
			keep(first)
			if was := record.read(offset, width); join(was, v) != was || !record.isWhole(offset, width) {
				b.add(rowOf(first, first+count*at.step, record.write(segment{offset, offset + width, width, join(was, v)})))
				done = first + count*at.step
			} else {
				done = first
			}
		case count > mostApart && !fits:
			keep(start)
			done = start + count*at.step
			a.blur(b, old.contents, segment{start, done, width, v}, at.step)
		default:
			keep(start)
			count, done = 1, start+width
			b.add(segment{start, done, width, join(old.read(start, width), v)})
		}
		start += count * at.step
	}
	keep(at.to + width)
}

// isWhole reports whether the bits in a range are one scalar, or uniform.
func (c contents) isWhole(bit, width int64) bool {
	s := (&cursor{contents: c}).at(bit).leaf(bit)
	return bit+width <= s.to && (s.value.isUniform() || s.width == width && s.starts(bit))
}

// blur adds to b what a range of old may hold after a write to one of the places in it,
// which lie step apart, without telling those from the bits between them.
func (a *analysis) blur(b *builder, old contents, write segment, step int64) {
	if step%write.width != 0 {
		write.value.escape()
		for s := range old.pieces(write.from, write.to) {
			s.value.escape()
		}
		b.add(segment{write.from, write.to, 1, anything})
		return
	}
	for s := range old.scalars(write.from, write.to, write.width) {
		a.steps++
		s.value = join(s.value, write.value)
		b.add(s)
	}
}

// mergeRecords merges x of a and y of b, from a bit on, if either has records. It returns
// a row of whole records. If none starts there it returns false, and leaves scalars in x and y.
func (m *merger) mergeRecords(a, b contents, bit int64, x, y *segment) (row segment, changed, ok bool) {
	for x.hasRecords() || y.hasRecords() {
		lead, other := x, y
		if !x.hasRecords() || y.hasRecords() && y.width > x.width {
			lead, other = y, x
		}
		start, to := lead.startOf(bit+lead.width-1), min(x.to, y.to)
		count := (to - start) / lead.width
		fits := count > 0 && lead.width%other.width == 0 && !other.cutsScalar(start)
		switch {
		case fits && start == bit:
			merged, changed := m.mergeContents(a.record(bit, lead.width), b.record(bit, lead.width))
			if row = rowOf(bit, bit+count*lead.width, merged); !changed && lead == x {
				row.width, row.value = x.width, x.value
			}
			return row, changed, true
		case !fits && count > mostApart:
			x.value.escape()
			y.value.escape()
			return segment{bit, to, 1, anything}, true, true
		}
		*lead = lead.member(bit)
	}
	return row, false, false
}
