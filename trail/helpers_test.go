package trail

import (
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/internal/must"
)

func targetOf(t *testing.T, cipher *ciphers.Cipher, params string) *Target {
	t.Helper()
	target, err := NewTarget(cipher, cipher.Forms[0], must.Get(cipher.ParseParams(params)))
	if err != nil {
		t.Fatal(err)
	}
	return target
}

func example(t *testing.T, name, params string) *Target {
	t.Helper()
	cipher, err := ciphers.Lookup(name)
	if err != nil {
		cipher = must.Get(design.Example(name))
	}
	return targetOf(t, cipher, params)
}

func written(t *testing.T, source string) *Target {
	t.Helper()
	cipher, err := design.Parse("test.go", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return targetOf(t, cipher, "original")
}

func searched(t *testing.T, target *Target, s Settings, o Options) Report {
	t.Helper()
	report, err := target.Search(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// provenWeights has -1 for a round that is not proven.
func provenWeights(report Report) (weights []int) {
	for _, round := range report.Rounds {
		if weights = append(weights, -1); round.Optimal {
			weights[len(weights)-1] = *round.Weight
		}
	}
	return weights
}
