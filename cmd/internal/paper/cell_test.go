package paper

import (
	"encoding/hex"
	"fmt"
	"io"
	"testing"

	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/sts"
)

// Between them these cells have each of the rare faults FFT, Uni, LC, Seri and OT.
func TestWholeCellsEqualThePrintedOnes(t *testing.T) {
	if testing.Short() || cpu.Active() == cpu.Generic {
		t.Skip("a cell is 128 MB through the whole suite")
	}
	for _, c := range []struct {
		cipher, set    string
		method, number int
		want           string
	}{
		{"rabbit", "original", 2, 3, "FFT NOT-1 Uni"},
		{"hc128", "original", 3, 17, "NOT-1 LC"},
		{"salsa20", "original", 1, 6, "RE-1 REV-1 Seri"},
		{"hc128", "paper", 4, 14, "OT RE-1"},
	} {
		plan := must.Get(NewPlan([]string{c.cipher}, []string{c.set}, []int{c.method}, []int{c.number}))
		t.Run(plan.Specs()[0].String(), func(t *testing.T) {
			t.Parallel()
			result, err := Run(t.Context(), plan, Options{Owns: func(int) bool { return true }, Jobs: 1, Progress: func(float64, int) {}})
			if err != nil {
				t.Fatal(err)
			}
			if got := result.Cells[0].Faults.String(); got != c.want {
				t.Errorf("the faults are %q, and the paper prints %q", got, c.want)
			}
		})
	}
}

// The expected bytes are OpenSSL's, for key 01 00 … and first counter block 10 00 ….
func TestControlIsAESCTR(t *testing.T) {
	stream := must.Get(Spec{Arm{Cipher: ControlCipher, Operator: Control}, 1, 1}.keystream())
	got := []byte("stale bytes in the caller's buffer")[:32]
	if _, err := io.ReadFull(stream, got); err != nil {
		t.Fatal(err)
	}
	if want := "ee1c8242a97f183f83c40c86f987f1b70a458ff5f6f85e44c286546b0162183e"; hex.EncodeToString(got) != want {
		t.Errorf("got %x, want %s", got, want)
	}
}

func TestCellCountsItemsAndKeepsMarginalOnes(t *testing.T) {
	item := func(test sts.Test, passed int, uniformity float64) sts.Summary {
		return sts.Summary{
			Item: sts.Item{Test: test}, Passed: passed, Total: 1000, MinPassed: 981, Uniformity: uniformity,
			ProportionFault: passed < 981, UniformityFault: uniformity < 0.0001,
		}
	}
	cell := newCell(Spec{}, []sts.Summary{
		item(sts.Frequency, 983, 0.5),
		item(sts.Runs, 982, 0.5),
		item(sts.Rank, 990, 0.0005),
		item(sts.NonOverlappingTemplate, 980, 0.00005), // both stars are one fault
		item(sts.NonOverlappingTemplate, 990, 0.00005),
	})
	var marginal []Test
	for _, item := range cell.Marginal {
		marginal = append(marginal, item.Test)
	}
	if got := fmt.Sprintf("%v %v", cell.Faults, marginal); got != "NOT-2 [Run Rank NOT NOT]" {
		t.Errorf("the faults and marginal items are %s", got)
	}
}
