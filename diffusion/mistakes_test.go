package diffusion

import (
	"fmt"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
)

func salsaExperiment() Experiment {
	salsa := must.Get(ciphers.Lookup("salsa20"))
	return must.Get(NewExperiment(salsa.Forms[0], must.Get(salsa.ParseParams("original")), 2, NewSeed(1)))
}

func TestMalformedExperimentsAreErrors(t *testing.T) {
	for want, spoil := range map[string]func(*Experiment){
		"difference 1 has 2 words":  func(e *Experiment) { e.Differences[1] = Difference{1, 0} },
		"difference 0 has 17 words": func(e *Experiment) { e.Differences[0] = make(Difference, 17) },
		"no difference":             func(e *Experiment) { e.Differences = nil },
		"needs a kernel":            func(e *Experiment) { e.Kernel = nil },
	} {
		e := salsaExperiment()
		spoil(&e)
		_, measureErr := e.Measure(t.Context(), 256, 2)
		_, pairErr := e.WorstPair(t.Context(), 64)
		for _, err := range []error{measureErr, pairErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want an error with %q", err, want)
			}
		}
	}
}

// Only the kernel knows its own size, so this mistake stays a panic.
func TestAKernelsPanicCanBeRecovered(t *testing.T) {
	defer func() {
		if got := fmt.Sprint(recover()); !strings.Contains(got, "Apply got") {
			t.Errorf("recovered %s", got)
		}
	}()
	e := salsaExperiment()
	e.Outputs--
	_, err := e.Measure(t.Context(), 256, 2)
	t.Error("Measure returned", err)
}

func TestBitsReadBack(t *testing.T) {
	for text, want := range map[string]string{"9:0 + 13:0+1:13": "1:13+9:0+13:0", "8:13,12+8:1": "8:1,12,13", "7": "", "7:": "", "7:1,1": "", "7:-1": "", "": "", "7:1++8:1": ""} {
		if got, err := ParseBits(text); got.String() != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}
