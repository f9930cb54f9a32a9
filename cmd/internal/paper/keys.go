package paper

import (
	"bytes"
	_ "embed"
	"encoding/hex"
	"strings"

	"github.com/drtsearch/drtsearch/internal/must"
)

// The paper has five methods of choosing keys, with 24 cases each.
const (
	Methods = 5
	Cases   = 24
)

const keyBytes = 16

// method5 is the paper's appendix A.4: a key and a 16-byte IV a line.
//
//go:embed method5.txt
var method5 string

// keyAndIV follows the paper's section 3. Cases 1 to 8 set a bit in the first
// byte, 9 to 16 in the middle byte, and 17 to 24 in the last.
func keyAndIV(method, number, ivBytes int) (key, iv []byte) {
	if method == 5 {
		pair := strings.Fields(method5)[2*(number-1):]
		return must.Get(hex.DecodeString(pair[0])), must.Get(hex.DecodeString(pair[1]))[:ivBytes]
	}
	var background byte
	if method == 2 || method == 4 {
		background = 0xff
	}
	place, bit := (number-1)/8, (number-1)%8
	flip := func(word []byte, bit int) {
		word[[]int{0, len(word) / 2, len(word) - 1}[place]] ^= 1 << bit
	}
	key, iv = bytes.Repeat([]byte{background}, keyBytes), bytes.Repeat([]byte{background}, ivBytes)
	flip(iv, (bit+4)%8)
	if method <= 2 {
		flip(key, bit)
	}
	return key, iv
}
