package spec

import (
	"fmt"

	"github.com/drtsearch/drtsearch/drt"
)

// sets is the table of named parameter sets. Run `go generate ./...` after adding
// a line. Never change or remove one: someone relies on its keystream.
var sets = []struct{ cipher, name, params string }{
	{"salsa20", "original", "r7,r9,r13,r18"},
	{"salsa20", "paper", "4:4,6:2,10:6,12:4"},
	{"salsa20", "drt-1", "7:9,5:3,3:13,6:2"},
	{"chacha", "original", "r16,r12,r8,r7"},
	{"chacha", "drt-1", "5:3,6:10,1:3,12:4"},
	{"chacha", "drt-2", "5:3,6:10,1:3,9:7"},
	{"rabbit", "original", "r16,r16,r8,r16"},
	{"rabbit", "paper", "4:12,11:5,3:5,3:13"},
	{"rabbit", "drt-1", "3:1,3:1,3:1,r16"},
	{"hc128", "original", "r25,r14,r15,r13,r9,r22,r24,r23,r10,r8"},
	{"hc128", "paper", "4:4,7:1,8:8,15:1,3:13,6:10,2:6,13:3,10:6,6:2"},
	{"hc128", "drt-1", "11:5,15:1,3:13,13:3,5:11,3:5,8:8,7:9,3:5,7:9"},
	{"hc128", "drt-2", "11:5,15:1,3:13,13:3,5:11,3:5,8:8,6:2,7:9,3:5"},
}

// recommended names each cipher's best set: one that beats the original on everything, or else the original.
var recommended = map[string]string{"salsa20": "drt-1", "chacha": "drt-2", "rabbit": "original", "hc128": "drt-2"}

// Recommended returns the name of the set that this release recommends, which is empty for a design.
func (c *Cipher) Recommended() string {
	if _, isDesign := c.Mode.(*Design); isDesign {
		return ""
	}
	return recommended[c.Name]
}

// Set is a named parameter set.
type Set struct {
	Name string
	Ops  []drt.Op
}

// Sets returns the cipher's named sets, oldest first.
func (c *Cipher) Sets() []Set {
	if d, ok := c.Mode.(*Design); ok {
		return []Set{{"original", d.Original}}
	}
	var list []Set
	for _, row := range sets {
		if row.cipher != c.Name {
			continue
		}
		ops, err := drt.ParseList(32, row.params)
		if err != nil || len(ops) != len(c.Sites) {
			panic(fmt.Sprintf("spec: set %s of %s is not %d bijections", row.name, c.Name, len(c.Sites)))
		}
		list = append(list, Set{row.name, ops})
	}
	return list
}
