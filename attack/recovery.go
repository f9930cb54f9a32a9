package attack

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Samples here are for an effort of 1.
const (
	// triedSplits is how many counts of forward rounds are tried, from the last that has a lead.
	triedSplits, splitSamples   = 3, 1 << 9
	tunedPlans, orderingSamples = 3, 1 << 11
	tuningKeys, tuningSamples   = 32, 1 << 10
	leastFreshKeys              = 128
	forwardSamples              = 1 << 15
	backwardSamples             = 1 << 13
	// thresholdSamples settle a bit whose neutrality is close to a given threshold.
	thresholdSamples = 1 << 18
	// hopeless is how many bits over exhaustive search a guessed cost may be, and still be tuned.
	hopeless = 14
)

// plan is a key recovery before it is measured afresh.
type plan struct {
	lead
	backward backward
	// neutral is best first, and threshold the neutrality of the last.
	neutral             []int
	threshold, log2Time float64
	// manyNeutral is set if most of the key is neutral. Finding those bits is then the cost, which tuning cannot lower.
	manyNeutral bool
}

func byTime(a, b plan) int { return cmp.Compare(a.log2Time, b.log2Time) }

// keyRecoveries has those that work, one for each number of rounds from 2. leads[i] are those after i+1 rounds.
func (r *run) keyRecoveries(ctx context.Context, leads [][]lead) (found []KeyRecovery, _ error) {
	for i := range leads {
		leads[i] = slices.DeleteFunc(leads[i], r.faint)
	}
	for len(leads) > 0 && len(leads[len(leads)-1]) == 0 {
		leads = leads[:len(leads)-1]
	}
	for rounds := 2; rounds <= r.lastRound(); rounds++ {
		r.Progress(fmt.Sprint("key recovery, round ", rounds), 0.6+0.4*float64(rounds)/float64(max(rounds+1, len(leads)+4)))
		last := min(rounds-1, len(leads))
		recovery, err := r.bestRecovery(ctx, rounds, leads[max(0, last-triedSplits):last])
		if recovery.Works {
			found = append(found, recovery)
		} else if err != nil || rounds > len(leads) {
			return found, err // An earlier round may fail only because its masks depend on too little of the key.
		}
	}
	return found, nil
}

func (r *run) bestRecovery(ctx context.Context, rounds int, splits [][]lead) (KeyRecovery, error) {
	plans, err := r.plans(ctx, rounds, splits)
	if err != nil || len(plans) == 0 {
		return KeyRecovery{}, err
	}
	if err := r.putBestFirst(ctx, plans, rounds); err != nil {
		return KeyRecovery{}, err
	}
	// A plan may have been lucky in its tuning.
	var recovery KeyRecovery
	for i := range plans[:min(confirmations, len(plans))] {
		if plans[i].neutral == nil {
			err = r.tune(ctx, &plans[i], rounds, tuningKeys)
		}
		if err == nil && plans[i].log2Time < float64(plans[i].backward.keyBits()) {
			recovery, err = r.measure(ctx, plans[i], rounds)
		}
		if err != nil || recovery.Works {
			break
		}
	}
	return recovery, err
}

func (r *run) freshKeys() int { return leastFreshKeys * min(r.Effort, 2) }

// faint reports whether the median of a lead's bias over keys would be lost in noise.
func (r *run) faint(l lead) bool {
	return l.bias < 2*measurableErrors*r.chance(uint64(r.freshKeys())*r.scaled(forwardSamples))
}

// plans guesses at the cost of every lead, and returns those with any hope, cheapest first.
func (r *run) plans(ctx context.Context, rounds int, splits [][]lead) (plans []plan, _ error) {
	for _, leads := range splits {
		if len(leads) == 0 {
			continue
		}
		b := r.newBackward(rounds, leads[0].round)
		var outputs []*spec.Expr
		for _, node := range b.outputs {
			outputs = append(outputs, spec.Var(node))
		}
		columns := make([]int, len(leads))
		for i, l := range leads {
			if terms := termsOf(numeric.UpTo(len(l.mask)), l.mask); len(terms) == 1 && bits.OnesCount64(terms[0].Mask) == 1 {
				columns[i] = terms[0].Node*r.width() + bits.TrailingZeros64(terms[0].Mask)
			} else {
				columns[i], outputs = len(outputs)*r.width(), append(outputs, b.parity(l.mask))
			}
		}
		agreements, err := b.agreements(ctx, outputs, numeric.UpTo(b.keyBits()), r.seed.Derive("splits", uint64(rounds)), splitSamples, r.Jobs)
		if err != nil {
			return nil, err
		}
		guessed, err := parallel.Map(ctx, r.Jobs, numeric.UpTo(len(leads)), func(i int) (plan, error) {
			sorted := slices.Clone(agreements[columns[i]])
			slices.Sort(sorted)
			slices.Reverse(sorted)
			_, time := guessCost(sorted, leads[i].bias)
			return plan{lead: leads[i], backward: b, log2Time: time, manyNeutral: unfindable(sorted) > b.keyBits()/2}, nil
		})
		if err != nil {
			return nil, err
		}
		plans = append(plans, slices.DeleteFunc(guessed, func(p plan) bool { return p.log2Time >= float64(b.keyBits()+hopeless) })...)
	}
	slices.SortStableFunc(plans, byTime)
	return plans, nil
}

// putBestFirst tunes the first few plans. The last rounds, whose cost is near that of trying every key, get more care.
func (r *run) putBestFirst(ctx context.Context, plans []plan, rounds int) error {
	type stage struct{ plans, keys int }
	var stages []stage
	switch {
	case plans[0].manyNeutral:
		stages = []stage{{min(r.Effort, 2), tuningKeys}}
	case plans[0].log2Time > float64(plans[0].backward.keyBits())*7/8:
		stages = []stage{{tunedPlans * r.Effort, tuningKeys}, {min(r.Effort-1, tunedPlans), 4 * tuningKeys}}
	default:
		stages = []stage{{min(r.Effort+1, tunedPlans), tuningKeys}}
	}
	for _, s := range stages {
		plans = plans[:min(s.plans, len(plans))]
		for i := range plans {
			if err := r.tune(ctx, &plans[i], rounds, s.keys); err != nil {
				return err
			}
		}
		slices.SortStableFunc(plans, byTime)
	}
	return nil
}

// tune orders the key's bits by their neutrality, and takes more of them for as long as that helps.
func (r *run) tune(ctx context.Context, p *plan, rounds, keys int) error {
	b, seed, samples := p.backward, r.seed.Derive("tuning", uint64(rounds)), r.scaled(tuningSamples)
	columns, err := b.agreements(ctx, []*spec.Expr{b.parity(p.mask)}, numeric.UpTo(b.keyBits()), seed, r.scaled(orderingSamples), r.Jobs)
	if err != nil {
		return err
	}
	order := numeric.Greatest(columns[0], b.keyBits())
	agreements, guesses := pick(columns[0], order), b.guessPairs(p.mask)
	first, _ := guessCost(agreements, p.bias)
	if p.neutral != nil {
		first = len(p.neutral) - 1
	}
	p.log2Time = math.Inf(1)
	for n, worse := max(first-2, unfindable(agreements), 1), 0; n < len(order) && worse < 4; n += 1 + first/32 {
		biases, err := b.overKeys(ctx, guesses, order[:n], seed, keys, samples, r.Jobs)
		if err != nil {
			return err
		}
		// The mean of the middle half is steadier than the median.
		bias, _ := numeric.MeanAndError(biases[keys/4 : keys*3/4])
		if worse++; bias < 2/float64(samples) {
			break // Too faint to tell from noise.
		}
		if time := leastCost(len(order), n, p.bias*bias).Log2Time; time < p.log2Time {
			p.neutral, p.threshold, p.log2Time, worse = order[:n], agreements[n-1]*agreements[n-1], time, 0
		}
	}
	return nil
}

// measure takes both biases on fresh keys.
func (r *run) measure(ctx context.Context, p plan, rounds int) (KeyRecovery, error) {
	b, seed := p.backward, r.seed.Derive("fresh keys", uint64(rounds))
	keys := r.freshKeys()
	biases, err := b.overKeys(ctx, r.leadPairs(p.lead), nil, seed.Derive("forward", 0), keys, samplesFor(p.bias, 16, 1<<10, r.scaled(forwardSamples)), r.Jobs)
	if err != nil {
		return KeyRecovery{}, err
	}
	forward := medianOf(biases)
	if biases, err = b.overKeys(ctx, b.guessPairs(p.mask), append([]int{}, p.neutral...), seed, keys, r.scaled(backwardSamples), r.Jobs); err != nil {
		return KeyRecovery{}, err
	}
	backward := medianOf(biases)
	k := KeyRecovery{
		Pattern: r.pattern(rounds, p.difference, p.mask), ForwardRounds: p.round, NeutralBits: []int{}, Threshold: numeric.Round(p.threshold), KeyBits: b.keyBits(),
		ForwardBias: numeric.Round(forward.value), BackwardBias: numeric.Round(max(backward.value, 0)),
	}
	key := r.keyWords()
	for _, bit := range slices.Sorted(slices.Values(p.neutral)) {
		k.NeutralBits = append(k.NeutralBits, r.placeInKey(key[bit/r.width()])*r.width()+bit%r.width())
	}
	cost := func(bias float64) Cost { return leastCost(k.KeyBits, len(p.neutral), bias) }
	k.Cost = cost(k.ForwardBias * k.BackwardBias)
	if forward.detected && backward.detected && backward.value > 0 {
		relativeError := math.Hypot(forward.error/forward.value, backward.error/backward.value)
		k.TimeError = numeric.Round(cost(k.ForwardBias*k.BackwardBias/(1+relativeError)).Log2Time - k.Log2Time)
		k.Works = k.Log2Time < float64(k.KeyBits-1) && k.Log2Data < float64(r.ChosenBits()-1)
	}
	return k, nil
}

// Choice is a key recovery as a paper gives it.
type Choice struct {
	// Forward is the distinguisher, and Settings.Rounds the rounds attacked.
	Forward Pattern
	// Threshold is the least neutrality of a neutral bit. With 0 it is chosen.
	Threshold float64
}

// Validate returns an error unless the choice suits the target, for an attack on so many rounds.
func (c Choice) Validate(t *Target, rounds int) error {
	switch {
	case !t.Recoverable():
		return fmt.Errorf("key recovery needs a key, rounds with an inverse, and a feed-forward, which %s does not have", t.cipher.Name)
	case c.Forward.Round >= rounds:
		return fmt.Errorf("the forward rounds must be fewer than the %d that are attacked, not %d", rounds, c.Forward.Round)
	case !(c.Threshold >= 0 && c.Threshold <= MaxThreshold):
		return fmt.Errorf("the threshold must be from 0 to %v, not %v: the attack cannot find a bit that is more neutral than that", MaxThreshold, c.Threshold)
	}
	return t.Validate(c.Forward)
}

// Recover finds the neutral bits of a given choice, and its cost, whether or not it works.
func (t *Target) Recover(ctx context.Context, c Choice, s Settings, o Options) (KeyRecovery, error) {
	r, err := t.newRun(s, o)
	if err = cmp.Or(err, c.Validate(t, s.Rounds)); err != nil {
		return KeyRecovery{}, err
	}
	p := plan{backward: t.newBackward(s.Rounds, c.Forward.Round), threshold: c.Threshold}
	p.lead, _ = t.leadOf(c.Forward)
	tally, err := t.leadPairs(p.lead).count(ctx, r.seed, r.scaled(trialSamples), r.Jobs)
	if p.bias = max(math.Abs(tally.Bias()), r.chance(tally.Samples)); err != nil {
		return KeyRecovery{}, err
	}
	if c.Threshold == 0 {
		err = r.tune(ctx, &p, s.Rounds, 4*tuningKeys)
	} else {
		p.neutral, err = r.neutralBits(ctx, p)
	}
	if err != nil {
		return KeyRecovery{}, err
	}
	return r.measure(ctx, p, s.Rounds)
}

// neutralBits returns those that reach the plan's threshold. Only the doubtful ones get more samples.
func (r *run) neutralBits(ctx context.Context, p plan) (neutral []int, _ error) {
	b, least := p.backward, math.Sqrt(p.threshold)
	doubtful := numeric.UpTo(b.keyBits())
	for samples := uint64(orderingSamples); len(doubtful) > 0; samples *= 8 {
		columns, err := b.agreements(ctx, []*spec.Expr{b.parity(p.mask)}, doubtful, r.seed.Derive("threshold", samples), samples, r.Jobs)
		if err != nil {
			return nil, err
		}
		var still []int
		for i, agreement := range columns[0] {
			if samples < r.scaled(thresholdSamples) && math.Abs(agreement-least) < 5/math.Sqrt(float64(samples)) {
				still = append(still, doubtful[i])
			} else if agreement >= least {
				neutral = append(neutral, doubtful[i])
			}
		}
		doubtful = still
	}
	return neutral, nil
}
