package design

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/designtest"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/needs"
	"github.com/drtsearch/drtsearch/internal/toolchain"
)

// harness prints, for 1 to 6 rounds of a package, the state that follows the given inputs, and a generator's words.
const harness = `func run%[1]d() {
	in := []%[2]s.W{%[3]s}
	x := %[4]s
	first := x
	for r := range 6 {
		%[2]s.Round(&x, r)
		fmt.Println(x)
		%[5]s
	}
	_ = first
}
`

func inputsOf(c *ciphers.Cipher, seed int) (words []uint64, text string) {
	random := rand.New(rand.NewPCG(uint64(seed), 2))
	for i := range c.Design().Inputs() {
		word := random.Uint64() >> (64 - c.Width)
		if counter, n := c.Design().Array(spec.ArrayCounter); n > 0 && i == counter {
			word = 200 // in the stream's second chunk
		}
		words, text = append(words, word), text+fmt.Sprint(word, ",")
	}
	return words, text
}

func littleEndian(width drt.Width, words ...uint64) (bytes []byte) {
	for _, word := range words {
		bytes = append(bytes, binary.LittleEndian.AppendUint64(nil, word)[:width/8]...)
	}
	return bytes
}

// expected is what the harness should print, by the reader's account.
func expected(c *ciphers.Cipher, p ciphers.Params, inputs []uint64, words int) (text string) {
	d, first := c.Design(), must.Get(c.Start(p, inputs))
	read := func(stream *ciphers.Stream, n int) (out []uint64) {
		for range n {
			var word [8]byte
			must.Get(stream.Read(word[:c.Width/8]))
			out = append(out, binary.LittleEndian.Uint64(word[:]))
		}
		return out
	}
	for rounds := 1; rounds <= 6; rounds++ {
		text += fmt.Sprintln(must.Get(c.Permute(p, first, rounds))[:words])
		if d.Generates() {
			text += fmt.Sprintln(read(must.Get(c.NewStream(p, littleEndian(c.Width, inputs...), nil, 0)), rounds)[rounds-1])
		}
		if d.Counts() {
			stream := must.Get(c.NewStream(p, littleEndian(c.Width, inputs[2:]...), littleEndian(c.Width, inputs[0]), rounds))
			text += fmt.Sprintln(read(stream, 201*words)[200*words:])
		}
	}
	return text
}

// operatorsOf returns the twin's operators in the order of the sites that the reader found.
func operatorsOf(c *ciphers.Cipher, d designtest.Design) ciphers.Params {
	var ops []string
	for _, site := range c.Sites {
		var line int
		must.Get(fmt.Sscanf(site.Name, "line %d", &line))
		ops = append(ops, d.Operators[line])
	}
	return must.Get(c.ParseParams(strings.Join(ops, ",")))
}

const randomDesigns = 64

func TestTheReaderAgreesWithTheGoCompiler(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and runs a program")
	}
	needs.Program(t, "go")
	files, imports, functions, calls := map[string][]byte{}, "", "", ""
	var accounts []func() string
	add := func(c *ciphers.Cipher, p ciphers.Params, compiled string, words, kind int) {
		n := len(accounts)
		inputs, text := inputsOf(c, n)
		start := strings.ReplaceAll([]string{
			fmt.Sprintf("[%d]P.W(in)", words), "P.Init([2]P.W(in), [3]P.W(in[2:]))", "P.Init([1]P.W(in), [1]P.W(in[1:]), [3]P.W(in[2:]))",
		}[kind%3], "P", c.Name)
		more := []string{2: "block := x; for i := range x { block[i] += first[i] }; fmt.Println(block)", 3: "fmt.Println(" + c.Name + ".Output(&x))"}[kind]
		files[c.Name+"/design.go"], imports = []byte(compiled), imports+fmt.Sprintf("import %q\n", "scratch/"+c.Name)
		functions, calls = functions+fmt.Sprintf(harness, n, c.Name, text, start, more), calls+fmt.Sprintf("run%d(); fmt.Print(`;`)\n", n)
		accounts = append(accounts, func() string { return expected(c, p, inputs, words) })
	}
	for n := range randomDesigns {
		d := designtest.New(n)
		c := must.Get(Parse(fmt.Sprint(n), []byte(d.Source)))
		if n%5 == 0 {
			add(c, c.Named()[0].Params, d.Source, d.Words, d.Kind)
		} else {
			add(c, operatorsOf(c, d), d.Twin, d.Words, d.Kind)
		}
	}
	language := must.Get(Load("testdata/language.go"))
	add(language, language.Named()[0].Params, language.Design().Source, 4, 0)

	files["main.go"] = fmt.Appendf(nil, "package main\nimport \"fmt\"\n%s%sfunc main() {\n%s}\n", imports, functions, calls)
	module := must.Get(toolchain.NewModule(t.Context(), files))
	defer module.Remove()
	cmd := exec.Command("go", "run", ".")
	cmd.Dir, cmd.Env = module.Dir, module.Env
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	cputest.Each(t, func(t *testing.T) {
		for n, want := range strings.Split(string(out), ";")[:len(accounts)] {
			if got := accounts[n](); got != want {
				t.Errorf("design %d gives\n%sand the compiler\n%s", n, got, want)
			}
		}
	})
}

// laneOf returns the words of one state among some batches.
func laneOf(width drt.Width, batches []ciphers.Lanes, perBatch, sample int, flip []uint32) (words []uint64) {
	for i, lanes := range batches[sample/ciphers.LaneCount*perBatch:][:perBatch] {
		half := uint64(lanes[sample%ciphers.LaneCount]^flip[i]) & (1<<min(width, 32) - 1)
		if width == 64 && i%2 == 1 {
			words[i/2] |= half << 32
		} else {
			words = append(words, half)
		}
	}
	return words
}

// The test above ties Start and Permute to the compiler. This ties the vector kernels, and the inverses, to them.
func TestKernelsAndInversesOfRandomDesigns(t *testing.T) {
	for n := range randomDesigns {
		d := designtest.New(n)
		c, random := must.Get(Parse(fmt.Sprint(n), []byte(d.Source))), rand.New(rand.NewPCG(uint64(n), 3))
		p, rounds, form := operatorsOf(c, d), 1+n%6, c.Forms[0]
		if n%32 < 16 && form.Backward() == nil {
			t.Fatalf("no inverse was found for\n%s", d.Source)
		}
		checkKernel(t, c, form, p, rounds, random, func(words []uint64) []uint64 {
			if len(c.Description().Forms[0].Program.Setup) > 0 && !c.Design().Generates() || len(words) != c.Design().Words {
				words = must.Get(c.Start(p, words))
			}
			return must.Get(c.Permute(p, words, rounds))
		})
		if form.Backward() == nil {
			continue
		}
		checkKernel(t, c, form.Backward(), p, rounds, random, func(words []uint64) []uint64 {
			earlier := must.Get(c.Unpermute(p, words, rounds))
			if !slices.Equal(must.Get(c.Permute(p, earlier, rounds)), words) {
				t.Fatalf("the inverse of design %d is wrong", n)
			}
			return earlier
		})
	}
}

func checkKernel(t *testing.T, c *ciphers.Cipher, form *ciphers.Form, p ciphers.Params, rounds int, random *rand.Rand, state func([]uint64) []uint64) {
	t.Helper()
	const batches = 11 // a row and a part of one
	src, flip := make([]ciphers.Lanes, batches*len(form.Inputs)), make([]uint32, len(form.Inputs))
	for i := range src {
		for lane := range src[i] {
			src[i][lane], flip[i%len(flip)] = random.Uint32(), random.Uint32()
		}
	}
	var plain []ciphers.Lanes
	for level := range cputest.Levels {
		dst := make([]ciphers.Lanes, batches*form.Outputs)
		if must.Get(form.Kernel(p, rounds)).Apply(dst, src, flip); level == cpu.Generic {
			plain = dst
		} else if !slices.Equal(dst, plain) {
			t.Fatalf("%s: %v differs from plain Go", c.Name, level)
		}
	}
	for sample := 0; sample < batches*ciphers.LaneCount; sample += 7 {
		want, got := state(laneOf(c.Width, src, len(flip), sample, flip)), laneOf(c.Width, plain, form.Outputs, sample, make([]uint32, form.Outputs))
		for i, word := range c.Design().Measured {
			if got[i] != want[word] {
				t.Fatalf("%s, sample %d: got %x, want %x at %v", c.Name, sample, got, want, c.Design().Measured)
			}
		}
	}
}
