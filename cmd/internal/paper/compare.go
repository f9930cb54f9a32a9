package paper

// Pooled stands for the cipher in a comparison over all ciphers.
const Pooled = "pooled"

// Comparison sets a group of runs against a baseline, on the paper's two measures.
type Comparison struct {
	Variant  Arm      `json:"variant"`
	Baseline Operator `json:"baseline"`
	// FaultFree compares A/(A+B), and SingleFault B1/B where both groups have faults.
	FaultFree   Contrast  `json:"fault_free"`
	SingleFault *Contrast `json:"single_fault,omitempty"`
}

// Comparisons sets each variant against its cipher's original: cipher by
// cipher, and pooled if every cipher has one variant of a kind.
func (cells Cells) Comparisons() []Comparison {
	comparisons := []Comparison{}
	originals := cells.With(ROT)
	for _, operator := range []Operator{DRT, Custom} {
		variants := cells.With(operator)
		for _, arm := range variants.Arms() {
			if baseline := originals.OfCipher(arm.Cipher); len(baseline) > 0 {
				comparisons = append(comparisons, compare(arm, cells.Of(arm), baseline))
			}
		}
		if n := len(originals.Ciphers()); n > 1 && len(variants.Ciphers()) == n && len(variants.Arms()) == n {
			comparisons = append(comparisons, compare(Arm{Cipher: Pooled, Operator: operator}, variants, originals))
		}
	}
	return comparisons
}

// ControlComparisons sets the runs of each operator, pooled, against the control's.
func (r Result) ControlComparisons() []Comparison {
	comparisons := []Comparison{}
	for _, operator := range []Operator{ROT, DRT, Custom} {
		if group := r.Cells.With(operator); len(group) > 0 && len(r.Control) > 0 {
			comparisons = append(comparisons, compare(Arm{Cipher: Pooled, Operator: operator}, group, r.Control))
		}
	}
	return comparisons
}

func compare(arm Arm, variant, baseline Cells) Comparison {
	v, b := variant.Tally(), baseline.Tally()
	c := Comparison{Variant: arm, Baseline: baseline[0].Operator, FaultFree: NewContrast(b.FaultFree(), v.FaultFree())}
	if v.B > 0 && b.B > 0 {
		c.SingleFault = new(NewContrast(b.SingleFault(), v.SingleFault()))
	}
	return c
}
