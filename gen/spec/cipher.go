// Package spec describes each cipher once, in a handful of word operations. The
// generator turns the descriptions into code, and package ciphers reads its
// registry from them.
package spec

import (
	"slices"
	"strconv"
)

// Ciphers returns every description.
func Ciphers() []*Cipher { return []*Cipher{salsa20(), chacha(), rabbit(), hc128()} }

// Cipher describes a cipher whose rotations are replaceable sites.
type Cipher struct {
	Name, Title       string
	Sites             []string
	KeySizes, IVSizes []int
	// Rounds is the standard count, or 0 if the cipher has none to choose.
	Rounds          int
	Interchangeable [][2]int
	Forms           []Form
	Mode            Mode
}

// Mode is the way a cipher makes keystream: a CounterMode, Rabbit, HC128 or *Design.
type Mode interface {
	// Chunk is the number of bytes that kernels make at a time.
	Chunk() int
}

// Form is a reduced part of a cipher in which its parameters show.
type Form struct {
	Name, Unit string
	Inputs     []Word
	Flips      []int
	MaxRounds  int
	Program    Program
}

// Role says where an input word of a form comes from.
type Role uint8

// The roles.
const (
	Constant Role = iota // fixed by the cipher
	Key                  // part of the key
	Public               // nonce, counter or IV
	State                // a secret internal word, sampled at random
)

// Word is an input of a form.
type Word struct {
	Name  string
	Role  Role
	Value uint32 // of a Constant
	High  uint32 // the upper half of a 64-bit Constant
}

// words returns n words named prefix0, prefix1, ….
func words(prefix string, role Role, n int) []Word {
	list := make([]Word, n)
	for i := range list {
		list[i] = Word{Name: prefix + strconv.Itoa(i), Role: role}
	}
	return list
}

// Find returns the description with the given Name, which must exist.
func Find(name string) *Cipher {
	all := Ciphers()
	return all[slices.IndexFunc(all, func(c *Cipher) bool { return c.Name == name })]
}
