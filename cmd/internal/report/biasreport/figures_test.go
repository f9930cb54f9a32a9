package biasreport

import (
	"testing"

	"github.com/drtsearch/drtsearch/search"
)

func TestEstimatesStopAtTheirError(t *testing.T) {
	for want, e := range map[string]search.Estimate{
		"0.00633(2)": {Value: 0.006328, Error: 0.000021},
		"-7.29(1)":   {Value: -7.2931, Error: 0.0097},
		"0.00(4)":    {Value: -0.002, Error: 0.04},
		"1.000":      {Value: 1},
	} {
		if got := Estimate(e); got != want {
			t.Errorf("%+v prints as %s, want %s", e, got, want)
		}
	}
}
