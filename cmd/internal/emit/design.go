package emit

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// designData is what the templates of a design need beside a built-in cipher's.
type designData struct {
	Design                    *spec.Design
	Word                      string
	Rounds, Lanes, WordBytes  int
	Forward, Backward, Blocks gen.Kernels
	// Arrays are Init's, and Loads says where a keystream's key and IV go among their words.
	Arrays  []array
	Loads   []load
	Counter array
	// One state's known answer.
	Inputs, First, Last []uint64
}

type array struct {
	Name       spec.ArrayName
	First, End int
}

func (a array) Words() int { return a.End - a.First }

// load says that bytes From onward of the key or the IV fill an array.
type load struct {
	array
	Source string
	From   int
}

func (d *templateData) addDesign(unit *gen.Unit, rounds int) (err error) {
	c, design := d.Cipher, d.Cipher.Design()
	if rounds = cmp.Or(rounds, c.Rounds); rounds == 0 && !design.Generates() {
		return fmt.Errorf("%s has no standard count of rounds: give --rounds, or add const Rounds to the design", c.Name)
	}
	d.Design, d.Word, d.WordBytes = design, fmt.Sprint("uint", design.Width), int(design.Width)/8
	d.Rounds, d.Lanes, d.Chunk = cmp.Or(rounds, len(design.Rounds)), gen.Lanes(design.Width), design.Chunk()
	d.addArrays()

	random := rand.New(rand.NewPCG(3, 4))
	for range design.Inputs() {
		d.Inputs = append(d.Inputs, random.Uint64()>>(64-design.Width))
	}
	if d.First, err = c.Start(d.Params, d.Inputs); err != nil {
		return err
	}
	if d.Last, err = c.Permute(d.Params, d.First, d.Rounds); err != nil {
		return err
	}

	unit.Single("start", design.Start(), d.Params)
	unit.Single("forwardOne", design.Permutation(), d.Params)
	d.Forward = unit.Batch("forward", design.Permutation(), d.Params)
	if design.Backward != nil {
		unit.Single("backwardOne", design.Inverse(d.Rounds), d.Params)
		d.Backward = unit.Batch("backward", design.Inverse(d.Rounds), d.Params)
	}
	switch {
	case design.Counts():
		d.Blocks = unit.Batch("blocks", design.Block(), d.Params)
		return d.addAnswers(d.Rounds)
	case design.Generates():
		unit.Single("generate", design.Generator(), d.Params)
		return d.addAnswers(0)
	}
	return nil
}

func (d *templateData) addArrays() {
	_, nonceWords := d.Design.Array(spec.ArrayNonce)
	for _, input := range d.Design.Arrays {
		first, _ := d.Design.Array(input.Name)
		a := array{input.Name, first, first + input.Words}
		switch d.Arrays = append(d.Arrays, a); a.Name {
		case spec.ArrayCounter:
			d.Counter = a
		case spec.ArrayNonce:
			d.Loads = append(d.Loads, load{a, "iv", 0})
		case spec.ArrayBlock:
			d.Loads = append(d.Loads, load{a, "iv", nonceWords * d.WordBytes})
		default:
			d.Loads = append(d.Loads, load{a, "key", 0})
		}
	}
}
