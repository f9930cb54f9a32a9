package specialize

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/designtest"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/needs"
)

var salsa20 = must.Get(ciphers.Lookup("salsa20"))

func randomSets(c *ciphers.Cipher, n int) []ciphers.Params {
	random, ops := rand.New(rand.NewPCG(5, 6)), drt.All(c.Width)
	sets := make([]ciphers.Params, n)
	for i := range sets {
		for range c.Sites {
			sets[i] = append(sets[i], ops[random.IntN(len(ops))])
		}
	}
	return sets
}

func compile(ctx context.Context, t testing.TB, c *ciphers.Cipher, sets []ciphers.Params, opts Options) *Batch {
	if testing.Short() {
		t.Skip("builds and runs a program")
	}
	needs.Program(t, "go")
	b, err := Compile(ctx, c, sets, opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := b.Close(); err != nil {
			t.Error(err)
		}
		if _, err := os.Stat(b.module.Dir); err == nil {
			t.Error("Close left the module behind")
		}
	})
	return b
}

func TestSpecialisedCodeEqualsParametricCode(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		for _, c := range ciphers.All() {
			if err := compile(t.Context(), t, c, append(randomSets(c, 4), c.Named()[0].Params), Options{}).Check(); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestSpecialisedDesignsEqualTheInterpreter(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		// One of each width and of each kind.
		for _, n := range []int{16, 21, 26, 31} {
			c := must.Get(design.Parse("random.go", []byte(designtest.New(n).Source)))
			b := compile(t.Context(), t, c, append(randomSets(c, 1), c.Named()[0].Params), Options{})
			speeds, err := b.timeSeries()
			if err = errors.Join(err, b.Check()); err != nil || slices.Min(speeds[0]) <= 0 {
				t.Errorf("design %d: %v, %v", n, speeds, err)
			}
			if b.sets[0] = b.sets[1]; b.Check() == nil {
				t.Errorf("design %d: the wrong set passed", n)
			}
		}
	})
}

func TestCheckNoticesTheWrongSet(t *testing.T) {
	b := compile(t.Context(), t, salsa20, randomSets(salsa20, 2), Options{})
	if speeds, err := b.timeSeries(); err != nil || len(speeds) != 2 || slices.Min(slices.Concat(speeds...)) <= 0 {
		t.Errorf("timeSeries gave %v, %v", speeds, err)
	}
	b.sets[1] = b.sets[0]
	if err := b.Check(); err == nil || !strings.Contains(err.Error(), "form rounds") {
		t.Errorf("Check gave %v", err)
	}
	if err := b.checkStream(1, rand.New(rand.NewPCG(1, 1))); err == nil {
		t.Error("the wrong keystream passed")
	}
}

// The longest inputs exceed the shared memory, and go through the pipes.
func TestKernelsServeManyGoroutinesAndLongInputs(t *testing.T) {
	sets, f := randomSets(salsa20, setsPerPackage+2), salsa20.Forms[0]
	b := compile(t.Context(), t, salsa20, sets, Options{FormsOnly: true, Jobs: 3})
	var group sync.WaitGroup
	for i, p := range sets {
		group.Go(func() {
			random := rand.New(rand.NewPCG(uint64(i), 0))
			got, flip := make([]ciphers.Lanes, 16*20*i), randomWords(random, make([]uint32, 16))
			for w := range got {
				randomWords(random, got[w][:])
			}
			want := slices.Clone(got)
			must.Get(b.Kernel(i, f, i+1)).Apply(got, got, flip)
			must.Get(f.Kernel(p, i+1)).Apply(want, want, flip)
			if !slices.Equal(got, want) {
				t.Errorf("set %d differs", i)
			}
		})
	}
	group.Wait()
	if err := b.Err(); err != nil {
		t.Error(err)
	}
	for _, v := range [][2]int{{-1, 1}, {len(sets), 1}, {0, 0}} {
		if _, err := b.Kernel(v[0], f, v[1]); err == nil {
			t.Errorf("set %d with %d rounds was accepted", v[0], v[1])
		}
	}
}

func TestFailuresStick(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(b *Batch, cancel func()) error
		want  string
	}{
		"cancelled": {func(_ *Batch, cancel func()) error { cancel(); return nil }, context.Canceled.Error()},
		"closed":    {func(b *Batch, _ func()) error { return b.Close() }, "closed"},
		"killed": {func(b *Batch, _ func()) error {
			h := <-b.idle
			b.idle <- h
			return h.cmd.Process.Kill()
		}, "running specialised code"},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		b := compile(ctx, t, salsa20, randomSets(salsa20, 1), Options{FormsOnly: true, Jobs: 1})
		if err := errors.Join(b.Check(), c.spoil(b, cancel)); err != nil {
			t.Fatal(err)
		}
		for range 2 {
			if err := b.Check(); err == nil || !errors.Is(b.Err(), err) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: got %v", name, err)
			}
		}
		cancel()
	}
}

func TestCompileRefusesWhatItCannotBuild(t *testing.T) {
	needs.Program(t, "go")
	if _, err := Compile(t.Context(), salsa20, []ciphers.Params{nil}, Options{}); err == nil {
		t.Error("an empty set was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Compile(ctx, salsa20, randomSets(salsa20, 1), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
	t.Setenv("PATH", t.TempDir())
	if _, err := Compile(t.Context(), salsa20, randomSets(salsa20, 1), Options{}); err == nil {
		t.Errorf("without a toolchain: %v", err)
	}
}

func BenchmarkCompile(b *testing.B) {
	for _, c := range ciphers.All() {
		for name, opts := range map[string]Options{"finalists": {}, "generation": {FormsOnly: true}} {
			sets := randomSets(c, map[bool]int{false: 14, true: 128}[opts.FormsOnly])
			b.Run(c.Name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					compile(b.Context(), b, c, sets, opts)
				}
			})
		}
	}
}

// BenchmarkApply makes round trips of 256 and 2,048 samples, on every core.
func BenchmarkApply(b *testing.B) {
	batch := compile(b.Context(), b, salsa20, randomSets(salsa20, 1), Options{FormsOnly: true})
	k := must.Get(batch.Kernel(0, salsa20.Forms[0], 4))
	for _, samples := range []int{256, 2048} {
		b.Run(strconv.Itoa(samples), func(b *testing.B) {
			b.RunParallel(func(pb *testing.PB) {
				dst, src, flip := make([]ciphers.Lanes, samples), make([]ciphers.Lanes, samples), make([]uint32, 16)
				for pb.Next() {
					k.Apply(dst, src, flip)
				}
			})
		})
	}
}
