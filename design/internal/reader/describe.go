package reader

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// Read returns the description of a design. name is the file's, for errors, which are of type *Error.
func Read(name string, data []byte) (cipher *spec.Cipher, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Error:
			err = fault
		case outOfRange:
			err = fault.Error
		default:
			panic(fault)
		}
	}()
	f := load(name, data)
	return f.describe(f.unroll(f.findParts())), nil
}

// repeatingRounds is how far a design whose rounds repeat can be measured, even past its Rounds.
const repeatingRounds = 64

func (f *file) describe(u unrolled) *spec.Cipher {
	d := &spec.Design{Source: f.text, Width: u.parts.width, Words: u.words, Arrays: u.parts.arrays, Repeats: u.repeats}
	c := &spec.Cipher{Name: f.pkg.Name(), Title: f.pkg.Name(), Rounds: u.parts.rounds, Mode: d}
	for _, s := range u.numberSites() {
		at := f.positions.PositionFor(s.first.at, false)
		c.Sites, d.Original = append(c.Sites, fmt.Sprintf("line %d, column %d", at.Line, at.Column)), append(d.Original, s.op)
	}
	if len(c.Sites) == 0 {
		f.fail(u.parts.round.Pos(), "the design has no rotation to search: write one as bits.RotateLeft%d(v, n), as v<<n | v>>(%[1]d-n), or as a DRT, v<<a ^ v>>b, where a+b divides %[1]d", d.Width)
	}

	d.Init = u.init.steps()
	inverts := true
	for _, round := range u.rounds {
		backward, found := round.graph.Invert(round.outputs)
		d.Rounds, d.Backward, inverts = append(d.Rounds, round.steps()), append(d.Backward, backward), inverts && found
	}
	if !inverts {
		d.Backward = nil
	}
	if u.output.graph != nil {
		d.Output = u.output.steps()
	}
	c.KeySizes, c.IVSizes = streamSizes(d)

	maxRounds := len(d.Rounds)
	if u.repeats {
		maxRounds = max(c.Rounds, len(d.Rounds), repeatingRounds)
	}
	form := newForm(d, maxRounds)
	c.Forms = []spec.Form{form}
	if len(d.Measured) == 0 || !slices.ContainsFunc(d.FirstRounds, func(round int) bool { return round > 0 }) {
		f.fail(u.parts.round.Pos(), "the design has no rotation to search: none acts on a word that the attacker reaches through nonce, counter or block")
	}
	if chosen, measured := len(form.Flips)*int(d.Width), len(form.Program.Outputs)*int(d.Width); chosen*measured > MaxCells {
		f.fail(u.parts.round.Pos(), "%d chosen bits times %d measured bits is over the limit of %d: add an Init that lets the attacker choose fewer", chosen, measured, MaxCells)
	}
	return c
}

func (c computation) steps() []spec.Step { return c.graph.Steps(c.outputs) }

// numberSites drops the sites whose result is unused, and numbers the others in file order.
func (u unrolled) numberSites() (sites []site) {
	var uses []*spec.Expr
	for _, c := range slices.Concat([]computation{u.init, u.output}, u.rounds) {
		if c.graph == nil {
			continue
		}
		for _, e := range c.graph.Used(c.outputs) {
			if e.Kind == spec.KindSite || e.Kind == spec.KindUndoSite {
				if uses = append(uses, e); !slices.Contains(sites, u.sites[e.N]) {
					sites = append(sites, u.sites[e.N])
				}
			}
		}
	}
	slices.SortStableFunc(sites, func(a, b site) int {
		return cmp.Or(cmp.Compare(a.first.at, b.first.at), cmp.Compare(a.last.at, b.last.at))
	})
	for _, e := range uses {
		e.N = uint32(slices.Index(sites, u.sites[e.N]))
	}
	return sites
}

// streamSizes gives the bytes of a keystream's key and IV. A generator without Init takes its state as the key.
func streamSizes(d *spec.Design) (key, iv []int) {
	bytesOf := func(a, b spec.ArrayName) []int {
		_, first := d.Array(a)
		_, second := d.Array(b)
		return []int{(first + second) * int(d.Width) / 8}
	}
	return bytesOf(spec.ArrayKey, spec.ArrayState), bytesOf(spec.ArrayNonce, spec.ArrayBlock)
}
