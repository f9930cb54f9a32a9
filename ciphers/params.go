package ciphers

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/names"
)

const wordBits drt.Width = 32

// Params holds one operator for each site of a cipher.
type Params []drt.Op

// String joins the operators with commas, as in "r7,4:4".
func (p Params) String() string { return drt.FormatList(p) }

// MarshalText returns the text of String.
func (p Params) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads what MarshalText writes, for 32-bit words. The text does not say its
// width, so use [Cipher.ParseParams] for others.
func (p *Params) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*p = nil
		return nil
	}
	ops, err := drt.ParseList(wordBits, string(text))
	if err == nil {
		*p = ops
	}
	return err
}

// NamedParams is a parameter set with a permanent name.
type NamedParams struct {
	Name   string
	Params Params
}

// Named lists the cipher's named sets, oldest first, starting with "original".
// It leaves out "recommended", which is another name for one of them.
func (c *Cipher) Named() []NamedParams {
	named := slices.Clone(c.named)
	for i := range named {
		named[i].Params = slices.Clone(named[i].Params)
	}
	return named
}

const recommended = "recommended"

// Set returns the set of the given name, in any case. "recommended" is the best set that
// this project's search found, or the original if none beats it. It may differ between releases.
func (c *Cipher) Set(name string) (Params, bool) {
	for _, set := range c.named {
		if names.Same(name, set.Name) || names.Same(name, recommended) && set.Name == c.description.Recommended() {
			return slices.Clone(set.Params), true
		}
	}
	return nil, false
}

// nameSyntax matches what can only be meant as a name: no operator starts with two letters.
var nameSyntax = regexp.MustCompile(`^(\pL\pL|$)`)

// ParseParams reads the name of a set, or one operator a site as in [drt.ParseList].
func (c *Cipher) ParseParams(text string) (Params, error) {
	text = strings.TrimSpace(text)
	if p, ok := c.Set(text); ok {
		return p, nil
	}
	if nameSyntax.MatchString(text) {
		var choices []string
		for _, set := range c.named {
			choices = append(choices, set.Name)
		}
		if _, ok := c.Set(recommended); ok {
			choices = append(choices, recommended)
		}
		hint := names.Hint(text, choices)
		choices = append(choices, fmt.Sprintf("%d operators such as %s", len(c.Sites), c.example()))
		return nil, fmt.Errorf("%s has no parameter set named %.40q%s: use %s", c.Name, text, hint, names.Either(choices))
	}
	p, err := drt.ParseList(c.Width, text)
	if err == nil {
		err = c.Validate(p)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

func (c *Cipher) example() Params { return c.named[len(c.named)-1].Params }

// Validate returns an error unless p has one operator of the cipher's width for each site.
func (c *Cipher) Validate(p Params) error {
	if len(p) != len(c.Sites) {
		return fmt.Errorf("%s takes %d operators, not %d: for example %s", c.Name, len(c.Sites), len(p), c.example())
	}
	for i, op := range p {
		if op.Width() != c.Width {
			return fmt.Errorf("%s takes operators on %d bits, but number %d is on %d", c.Name, c.Width, i+1, op.Width())
		}
	}
	return nil
}
