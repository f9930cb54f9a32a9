package trail

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/designtest"
	"github.com/drtsearch/drtsearch/internal/memo/memotest"
	"github.com/drtsearch/drtsearch/internal/must"
)

func bitsOf(text string) diffusion.Bits { return must.Get(diffusion.ParseBits(text)) }

// Search checks every trail that it returns, so this sets the model against the checker on every operation and width.
func TestRandomDesignsGiveTrailsThatPassTheCheck(t *testing.T) {
	product := regexp.MustCompile(`([\])\w]) ?\* ?([(\w])`)
	for n := range 16 {
		target := written(t, product.ReplaceAllString(designtest.New(2*n+n/2%2).Source, "$1+$2"))
		for _, s := range []Settings{{Kind: Differential}, {Kind: Differential, AnyInput: true}, {Kind: Linear}} {
			s.Rounds, s.MaxSize = 2, 300
			for _, round := range searched(t, target, s, Options{}).Rounds {
				if round.Trail == nil || *round.Weight < round.LowerBound {
					t.Errorf("design %d, %+v: got %+v", n, s, round)
				}
			}
		}
	}
}

func TestCheckRefusesEveryChangedTrail(t *testing.T) {
	for _, kind := range []Kind{Differential, Linear} {
		target, s := example(t, "speck32", "3:5,2:2"), Settings{Kind: kind, Rounds: 3}
		round, p := searched(t, target, s, Options{}).Rounds[2], must.Get(target.newProblem(s))
		words := []*Word{&round.Trail.Input[0], &round.Trail.Input[1]}
		for _, step := range round.Trail.Steps {
			words = append(words, &step.State[0], &step.State[1])
			for i := range step.Operations {
				words = append(words, &step.Operations[i].A, &step.Operations[i].B, &step.Operations[i].Result)
			}
		}
		for i, word := range words {
			for bit := range 16 {
				if *word ^= 1 << bit; p.verify(round) == nil {
					t.Errorf("%s: bit %d of word %d can change", kind, bit, i)
				}
				*word ^= 1 << bit
			}
		}
		round.Trail.Steps[1].Weight++
		if *round.Weight++; p.verify(round) == nil {
			t.Errorf("%s: the weight can change", kind)
		}
	}
}

func TestLightTrailsMeasureAsTheyWeigh(t *testing.T) {
	for _, name := range []string{"speck32", "speck128", "threefish256", "salsa20"} {
		for _, s := range []Settings{{Kind: Differential}, {Kind: Differential, AnyInput: true}, {Kind: Linear}} {
			if s.Rounds, s.Samples = 3, 1<<15; name == "salsa20" {
				s.Rounds = 1
			}
			for _, round := range searched(t, example(t, name, "original"), s, Options{}).Rounds {
				if m := round.Measured; m == nil || math.Abs(m.Value-math.Ldexp(1, -*round.Weight)) > 5*m.Error {
					t.Errorf("%s, %+v: round %d weighs %d, and measures %+v", name, s, round.Round, *round.Weight, m)
				}
			}
		}
	}
}

// The two sums are equal, so every difference passes. The model takes them as independent.
func TestMeasuringShowsDependentOperations(t *testing.T) {
	target := written(t, `package twice
func Round(x *[2]uint8, r int) { x[0] = (x[0] + x[1]) - x[1]; x[1] = x[1]<<1 | x[1]>>7 }`)
	round := searched(t, target, Settings{Kind: Differential, Rounds: 1, Samples: 1 << 14, Input: bitsOf("0:0"), Output: bitsOf("0:0")}, Options{}).Rounds[0]
	if *round.Weight != 2 || round.Measured.Value != 1 {
		t.Errorf("it weighs %d, and measures %+v", *round.Weight, round.Measured)
	}
}

// The difference is lost in round 1, so the bounds of later rounds must not be added to it.
func TestVanishingDifferenceStaysLight(t *testing.T) {
	target := written(t, `package lossy
func Round(x *[2]uint8, r int) {
	if r == 0 { x[0] &= 0xf0 } else { x[0] += x[1]<<3 | x[1]>>5; x[1] += x[0]<<2 | x[0]>>6; x[0] += x[1] }
}
const Rounds = 6`)
	report := searched(t, target, Settings{Kind: Differential, Rounds: 3}, Options{})
	if got := provenWeights(report); !slices.Equal(got, []int{0, 0, 0}) || report.Longer[2].LowerBound != 0 {
		t.Errorf("got %v, and then %v", got, report.Longer)
	}
}

func TestGivenEnds(t *testing.T) {
	target := example(t, "speck32", "original")
	// One round takes 0040 0000 to 8000 8000 for certain, and the next at a weight of 1.
	s := Settings{Kind: Differential, Rounds: 2, Input: bitsOf("0:6")}
	if got := provenWeights(searched(t, target, s, Options{})); !slices.Equal(got, []int{0, 1}) {
		t.Errorf("got %v", got)
	}
	// One more bit of carry costs nothing in the last addition.
	s.Output = bitsOf("0:8,9,15+1:1,8,9,15")
	if got := provenWeights(searched(t, target, s, Options{})); !slices.Equal(got, []int{0, 2}) {
		t.Errorf("got %v", got)
	}
	s.Output = bitsOf("0:0")
	if round := searched(t, target, s, Options{}).Rounds[1]; !round.Impossible || round.Optimal || round.Trail != nil {
		t.Errorf("got %+v", round)
	}
	free := searched(t, target, Settings{Kind: Linear, Rounds: 4}, Options{}).Rounds[3]
	s = Settings{Kind: Linear, Rounds: 4}
	for i, word := range free.Trail.Input {
		for bit := range 16 {
			if word>>bit&1 == 1 {
				s.Input = append(s.Input, diffusion.Bit{Word: i, Bit: bit})
			}
		}
	}
	if given := searched(t, target, s, Options{}).Rounds[3]; !given.Optimal || *given.Weight != *free.Weight {
		t.Errorf("from the best trail's input: %+v", given)
	}
}

func TestJobsShardsAndResumingChangeNothing(t *testing.T) {
	target, s := example(t, "speck32", "3:5,2:2"), Settings{Kind: Differential, Rounds: 4}
	var whole memotest.Memory
	want := searched(t, target, s, Options{Jobs: 1, Store: whole.Store})
	same := func(what string, o Options) {
		if got := searched(t, target, s, o); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v, want %+v", what, got, want)
		}
	}
	same("five jobs", Options{Jobs: 5})
	whole.Computed = nil
	if same("resuming", Options{Jobs: 1, Store: whole.Store}); whole.Computed != nil {
		t.Errorf("resuming solved %v again", whole.Computed)
	}
	merged := memotest.Memory{Values: map[string]json.RawMessage{}}
	for shard := range 2 {
		if searched(t, target, s, Options{StoredOnly: true, Store: merged.Store}).Rounds[3].Optimal {
			t.Errorf("%d of 2 shards prove the last round", shard)
		}
		var own memotest.Memory
		searched(t, target, s, Options{Store: own.Store, Share: func(unit int) bool { return unit%2 == shard }})
		maps.Copy(merged.Values, own.Values)
	}
	same("a merge", Options{StoredOnly: true, Store: merged.Store})
}

func TestInterruptionKeepsWhatIsProven(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := example(t, "speck32", "original").Search(ctx, Settings{Kind: Differential, Rounds: 7}, Options{Jobs: 1, Progress: func(activity string) {
		if strings.HasSuffix(activity, "weight 8 in rounds 1 to 5") {
			cancel()
		}
	}})
	if got := provenWeights(report); !errors.Is(err, context.Canceled) || !slices.Equal(got, []int{0, 1, 3, 5, -1, -1, -1}) {
		t.Fatalf("got %v and %v", got, err)
	}
	for i, known := range []int{9, 13, 18} {
		if round := report.Rounds[4+i]; round.LowerBound < 8 || round.LowerBound > known || *round.Weight < known {
			t.Errorf("round %d is said to weigh %d to %d", round.Round, round.LowerBound, *round.Weight)
		}
	}
}

func TestRefusals(t *testing.T) {
	rabbit := must.Get(ciphers.Lookup("rabbit"))
	product := must.Get(design.Parse("p.go", []byte("package p\nfunc Round(x *[1]uint8, r int) { x[0] = (x[0]<<1 | x[0]>>7) * 5 }")))
	for _, cipher := range []*ciphers.Cipher{rabbit, product} {
		if _, err := NewTarget(cipher, cipher.Forms[0], must.Get(cipher.ParseParams("original"))); !errors.Is(err, ErrMultiplication) {
			t.Errorf("%s: got %v", cipher.Name, err)
		}
	}
	for want, s := range map[string]Settings{
		"the kind must be":             {Kind: "boomerang"},
		"takes 1 to 20 rounds":         {Kind: Linear, Rounds: 21},
		"the attacker chooses no":      {Kind: Differential, Input: bitsOf("0:0")},
		"with bits 0 to 31":            {Kind: Linear, Rounds: 1, Output: bitsOf("0:32")},
		"given output needs its round": {Kind: Linear, Output: bitsOf("0:0")},
	} {
		if err := s.Validate(example(t, "salsa20", "original")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
