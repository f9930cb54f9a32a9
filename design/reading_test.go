package design

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/must"
)

// withRound returns a design whose Round has the given body, on line 4, and then some more declarations.
func withRound(body, more string) string {
	return "package mine\nimport \"math/bits\"\nfunc Round(x *[2]uint32, r int) {\n" + body + "\n}\nvar _ = bits.RotateLeft32\n" + more
}

const rotates = "x[0] = bits.RotateLeft32(x[0], 7) + x[1]; x[1] ^= x[0]"

var faults = map[string]string{
	withRound("if x[0] > 1 { x[1]++ }", ""):                    "4:9: this comparison depends on the state",
	withRound("switch x[0] { case 1: }", ""):                   "4:8: this switch depends on the state",
	withRound("x[0] = x[x[1]&1]", ""):                          "4:10: this index depends on the state",
	withRound("for range x[0] {}", ""):                         "4:11: the end of this loop depends on the state",
	withRound("x[0] <<= x[1]", ""):                             "4:6: the amount of this shift depends on the state",
	withRound("x[0] = bits.RotateLeft32(x[0], int(x[1]))", ""): "4:36: this turns a word of the state into int",
	withRound("x[0] %= 3", ""):                                 "4:6: the state cannot be divided",
	withRound("x[0] = bits.Reverse32(x[0])", ""):               "4:13: bits.Reverse32 is not supported",
	withRound("println(1)", ""):                                "4:1: this call of println is not supported",
	withRound("go func() {}()", ""):                            "4:1: this statement is not supported",
	withRound("x[0] = x[0] ^ x[1] + 1", ""):                    "4:13: Go does ^ before + here, and C does not: add brackets",
	withRound("x[0] = x[0] + x[1]<<3", ""):                     "4:19: Go does << before +",
	withRound("x[0] = x[0] | x[1] ^ 3", ""):                    "4:13: Go does | before ^",
	withRound("x[0] += x[1]", ""):                              "3:6: the design has no rotation to search: write one",
	withRound("x[0] = x[1]<<3 ^ x[1]>>4", ""):                  "3:6: the design has no rotation to search",
	withRound("x[0] = bits.RotateLeft32(x[0], 32)", ""):        "3:6: the design has no rotation to search",
	withRound(rotates, "func Init(key, nonce [1]uint32) [2]uint32 { return [2]uint32{key[0], 1} }"): "none acts on a word that the attacker reaches",
	withRound("for {}", ""):                                                                         "4:1: the design takes more than 1000000 steps",
	withRound("for { for range 4 { x[0] += x[1] } }", ""):                                           "4:1: the design has more than 50000 operations",
	withRound("Round(x, r)", ""):                                                                    "4:1: calls are nested more than 100 deep",
	withRound("f(40)", "func f(n int) { if n > 0 { f(n-1); f(n-1) } }"):                             "the design takes more than 1000000 steps",
	withRound("var t [1 << 40]int; _ = t", ""):                                                      "4:5: a table has 0 to 65536 elements",
	withRound("n++", "var n int"):                                                                   "4:2: this changes a package-level variable",
	withRound("x[0] ^= t[r]", "const Rounds = 3\nvar t [2]uint32"):                                  "4:11: index 2 is outside these 2 elements when r is 2",
	withRound("x[0] ^= uint32(1 / r)", ""):                                                          "4:18: this divides by zero when r is 0",
	withRound("y := 1", ""):                                                                         "4:1: declared and not used: y",
	withRound("x[0] = ", ""):                                                                        "5:1: expected operand",
	withRound(rotates, "var Rounds = 3"):                                                            "7:5: write Rounds as a constant from 1 to 1000",
	withRound(rotates, "func Init(iv [2]uint32) [2]uint32 { return iv }"):                           `7:11: the name of an input says what it is: call "iv" key, nonce, counter or block`,
	withRound(rotates, "func Init(key [8]byte) (x [2]uint32) { return }"):                           "7:11: key must be an array of the state's words",
	withRound(rotates, "func Output(x *[2]uint32) int { return 1 }"):                                "7:6: write Output as func Output(x *[2]uint32) uint32",
	withRound(rotates, "func Output(x *[2]uint32) uint32 { x[0]++; return x[0] }"):                  "7:6: Output changes the state",
	withRound(rotates+"; if r == 5 { x[0]++ }", "func Output(x *[2]uint32) uint32 { return x[0] }"): "a generator's rounds must repeat",
	"package mine\nimport \"os\"":                                                                   `2:8: a design cannot import "os"`,
	"package mine":                                                                                  "1:9: the design has no Round",
	"package mine\nfunc Round(x []uint32, r int) {}":                                                "2:6: write Round as",
	"package mine\nfunc Round(x *[257]uint8, r int) {}":                                             "the state has 257 words, and the limit is 256",
	"package mine\nfunc Round(x *[64]uint64, r int) { x[0] = x[0]<<1 | x[0]>>63 }":                  "4096 chosen bits times 4096 measured bits is over the limit",
	"":                             "1:1: expected 'package'",
	strings.Repeat(" ", 256<<10+1): "over the limit of 256 KiB",
}

func TestFaultsSayWhereAndWhat(t *testing.T) {
	for source, want := range faults {
		if _, err := Parse("mine.go", []byte(source)); err == nil || !strings.HasPrefix(err.Error(), "mine.go:") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200s\ngot %v\nwant %s", source, err, want)
		}
	}
}

func TestASiteBelongsToItsNumber(t *testing.T) {
	const helpers = "func rotr(v uint32, n int) uint32 { return v>>n | v<<(32-n) }\nconst a, b = 3, 5\nvar table = [3]int{9, 0, 9}"
	for body, want := range map[string]string{
		"x[0] = bits.RotateLeft32(x[0], 7); x[1] = bits.RotateLeft32(x[1], 7)": "r7,r7",
		"x[0] = bits.RotateLeft32(x[0], b); x[1] = rotr(x[1], 32-b)":           "r5",
		"x[0] = rotr(x[0], b); x[1] = rotr(x[1], a); x[0] = rotr(x[0], 1)":     "r31,r29,r27",
		"x[0] = rotr(x[0], a); x[1] = bits.RotateLeft32(x[1], a)":              "r29",
		"x[0] = rotr(x[0], table[r%3])":                                        "r23,r23",
		"x[0] = x[1] ^ x[0]<<a ^ x[0]>>b; x[1] = x[1]>>b ^ x[1]<<a":            "3:5",
		"x[0] = (x[0] << 7) + (x[0] >> 25); x[1] = x[1]<<4 | x[1]>>4":          "r7",
		"x[0] = rotr(x[0], 1+r%3)":                                             "r31,r30,r29",
		"_ = rotr(x[0], 1); x[1] = rotr(x[1], 2) + rotr(77, 3)":                "r30",
	} {
		c, err := Parse("mine.go", []byte(withRound(body, helpers)))
		if err != nil || c.Named()[0].Params.String() != want {
			t.Errorf("%s: got %v, %v; want %s", body, c, err, want)
		}
	}
}

// A number that turns both ways must stay an operator and its inverse, whatever takes its place.
func TestOppositeRotationsUndoEachOther(t *testing.T) {
	c := must.Get(Parse("mine.go", []byte(withRound("x[0] = bits.RotateLeft32(bits.RotateLeft32(x[0], n), -n)", "const n = 3"))))
	for _, op := range drt.All(32) {
		requireWords(t, op.String(), must.Get(c.Permute(ciphers.Params{op}, []uint64{0xdeadbeef, 1}, 1)), 0xdeadbeef, 1)
	}
}

func TestHowFarRoundsGo(t *testing.T) {
	for _, c := range []struct {
		body, more   string
		period, most int
	}{
		{"", "", 1, 64},
		{"if r%2 == 0 { x[0] += uint32((r + 1) % 3) }", "const Rounds = 100", 6, 100},
		{"x[0] += uint32(r & 3)", "", 4, 64},
		{"if r == 40 { x[0]++ }", "", 32, 32},
		{"x[0] += uint32(r)", "const Rounds = 5", 5, 5},
		{"x[0] += t[r]", "var t [7]uint32", 7, 7},
		{"x[0] += uint32(r + 1)", "func Output(x *[2]uint32) uint32 { return x[0] }", 1, 64},
	} {
		got := must.Get(Parse("mine.go", []byte(withRound(rotates+"; "+c.body, c.more))))
		if period, most := len(got.Design().Rounds), got.Forms[0].MaxRounds; period != c.period || most != c.most {
			t.Errorf("%s: %d distinct rounds of %d, want %d of %d", c.body, period, most, c.period, c.most)
		}
	}
}

func TestAKeyScheduleIsNotMeasured(t *testing.T) {
	c := must.Get(Parse("mine.go", []byte(withRound("x[0] = bits.RotateLeft32(x[0], 3); x[1] = bits.RotateLeft32(x[1], 5) + x[0]",
		"func Init(block, key [1]uint32) [2]uint32 { return [2]uint32{key[0], block[0]} }"))))
	summary := must.Get(must.Get(diffusion.NewExperiment(c.Forms[0], c.Named()[0].Params, 1, diffusion.NewSeed(1))).Measure(t.Context(), 256, 1))
	if got := fmt.Sprint(c.Design().FirstRounds, summary.Cells, summary.WorstCell); got != "[0 1] 1024 1:0 → 1:0" {
		t.Errorf("got %s", got)
	}
}

func TestEncodingsMakeNoDifference(t *testing.T) {
	want := must.Get(Example("forro")).Description()
	source := want.Mode.(*spec.Design).Source
	windows := strings.ReplaceAll(source, "\n", "\r\n")
	variants := []string{"\ufeff" + source, windows}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			variants = append(variants, must.Get(unicode.UTF16(order, mark).NewEncoder().String(windows)))
		}
	}
	for i, variant := range variants {
		if got, err := Parse("other.go", []byte(variant)); err != nil || !reflect.DeepEqual(got.Description(), want) {
			t.Errorf("variant %d differs: %v", i, err)
		}
	}
}

func TestTheLimitsLeaveRoomForTwiceThreefish1024(t *testing.T) {
	var table strings.Builder
	for i := range 128 {
		fmt.Fprint(&table, 1+i*7%63, ",")
	}
	c := must.Get(Parse("large.go", fmt.Appendf(nil, `package large
		import "math/bits"
		const Rounds = 160
		var amounts = [128]int{%s}
		func Init(block [32]uint64, key [36]uint64) (x [68]uint64) { copy(x[:], block[:]); copy(x[32:], key[:]); return }
		func Round(x *[68]uint64, r int) {
			old := *x
			for i := range 16 {
				sum := old[2*i] + old[2*i+1]
				x[2*i], x[(6*i+3)%%32] = sum, bits.RotateLeft64(old[2*i+1], amounts[r%%8*16+i])^sum
			}
			for i := 0; i < 32 && r%%4 == 3; i++ {
				x[i] += x[32+(r/4+i)%%33]
			}
		}`, &table)))
	if len(c.Sites) != 128 || c.Design().Backward == nil {
		t.Errorf("%d sites, and an inverse: %t", len(c.Sites), c.Design().Backward != nil)
	}
}

// Whatever is read must also run, and any inverse must be one.
func FuzzParse(f *testing.F) {
	for source := range faults {
		if len(source) < 1000 {
			f.Add([]byte(source))
		}
	}
	for _, name := range Examples() {
		f.Add([]byte(must.Get(Example(name)).Design().Source))
	}
	f.Add(must.Get(os.ReadFile("testdata/language.go")))
	f.Fuzz(func(t *testing.T, source []byte) {
		c, err := Parse("fuzz.go", source)
		if err != nil {
			return
		}
		p, form := c.Named()[0].Params, c.Forms[0]
		inputs, _ := inputsOf(c, 1)
		first, rounds := must.Get(c.Start(p, inputs)), min(3, form.MaxRounds)
		last := must.Get(c.Permute(p, first, rounds))
		if back, err := c.Unpermute(p, last, rounds); err == nil && !slices.Equal(back, first) {
			t.Errorf("the inverse gives %x, want %x", back, first)
		}
		must.Get(form.Kernel(p, rounds)).Apply(make([]ciphers.Lanes, form.Outputs), make([]ciphers.Lanes, len(form.Inputs)), make([]uint32, len(form.Inputs)))
	})
}
