// Package ciphers is the registry of stream ciphers whose rotations can be
// replaced by any [drt.Op]. It gives their keystreams, and vector kernels for the
// reduced forms on which parameters are scored.
//
// These ciphers are for research. Do not protect data with a changed one.
package ciphers

import (
	"slices"

	"github.com/drtsearch/drtsearch/ciphers/generated"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/names"
)

// Site is a place in a cipher that takes an operator.
type Site struct {
	Name string
}

// Cipher is an entry of the registry, or a design. It is shared, and must not be changed.
type Cipher struct {
	// Name is for commands and files, and Title for people.
	Name, Title string
	// Width is the size of a word, and so of each operator.
	Width drt.Width
	// Sites are in parameter order.
	Sites []Site
	// KeySizes and IVSizes are the valid lengths in bytes, in rising order.
	KeySizes, IVSizes []int
	// Rounds is the standard count, or 0 if the cipher has none to choose.
	Rounds int
	Forms  []*Form
	// Interchangeable lists the pairs of sites whose swap gives the same cipher.
	Interchangeable [][2]int

	description *spec.Cipher
	named       []NamedParams
	// A cipher has generated code, or else is a design, which is interpreted.
	code   generated.Cipher
	design *designCode
}

var registry = register(spec.Ciphers())

func register(specs []*spec.Cipher) (all []*Cipher) {
	for _, s := range specs {
		c := newCipher(s, wordBits)
		c.code = generated.Ciphers[s.Name]
		for _, f := range s.Forms {
			c.Forms = append(c.Forms, generatedForm(c, f))
		}
		all = append(all, c)
	}
	return all
}

func newCipher(s *spec.Cipher, width drt.Width) *Cipher {
	c := &Cipher{
		Name: s.Name, Title: s.Title, Width: width, KeySizes: s.KeySizes, IVSizes: s.IVSizes, Rounds: s.Rounds,
		Interchangeable: s.Interchangeable, description: s,
	}
	for _, name := range s.Sites {
		c.Sites = append(c.Sites, Site{name})
	}
	for _, set := range s.Sets() {
		c.named = append(c.named, NamedParams{set.Name, set.Ops})
	}
	return c
}

// All lists the ciphers.
func All() []*Cipher { return slices.Clone(registry) }

// Lookup finds a cipher by name. Case and hyphens do not matter, and chacha20 is chacha.
func Lookup(name string) (*Cipher, error) {
	if names.Same(name, "chacha20") {
		name = "chacha"
	}
	return names.Find("cipher", name, registry, func(c *Cipher) string { return c.Name })
}

// Description returns what the cipher's code is generated from. It must not be changed.
func (c *Cipher) Description() *spec.Cipher { return c.description }

// Form finds one of the cipher's reduced forms by name. Case and hyphens do not matter.
func (c *Cipher) Form(name string) (*Form, error) {
	return names.Find("form", name, c.Forms, func(f *Form) string { return f.Name })
}
