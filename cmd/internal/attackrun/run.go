package attackrun

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search"
)

// Run attacks. If ctx ends first, it returns ctx's error and, if anything was finished, also a Result that is marked Interrupted.
func Run(ctx context.Context, c Config, options search.Options) (*Result, error) {
	result, _, err := run(ctx, c, options, func(int) bool { return true })
	if err != nil && (result == nil || ctx.Err() == nil || len(result.Distinguishers) == 0) {
		return nil, err
	}
	result.Interrupted = err != nil
	return result, err
}

// RunShare computes one machine's units into options.Store, and returns their number. A unit is one form, or some pairs of a given pattern.
func RunShare(ctx context.Context, c Config, options search.Options, share search.Share) (int, error) {
	_, units, err := run(ctx, c, options, share)
	return units, err
}

func run(ctx context.Context, c Config, options search.Options, share search.Share) (result *Result, units int, err error) {
	result, targets, err := c.resolve()
	if err != nil {
		return nil, 0, err
	}
	if options.Progress == nil {
		options.Progress = func(string, float64) {}
	}
	if c.Mask != nil && c.ForwardRounds == 0 {
		tally, units, err := c.count(ctx, targets[0], options, share)
		if tally.Samples > 0 {
			result.Distinguishers = append(result.Distinguishers, targets[0].Measured(c.pattern(c.Rounds), tally))
		}
		return result, units, err
	}
	for i := 0; i < len(targets) && err == nil; i++ {
		if !share(i) {
			continue
		}
		var finished, report attack.Report
		report, err = memo.Get(memo.Store(options.Store), c.key("form="+result.Forms[i].Name), func() (_ attack.Report, err error) {
			finished, err = c.attack(ctx, targets[i], attack.Options{Jobs: options.Jobs, Progress: func(activity string, fraction float64) {
				options.Progress(activity, (float64(i)+fraction)/float64(len(targets)))
			}})
			return finished, err
		})
		if units++; err != nil {
			report = finished
		}
		result.Distinguishers, result.KeyRecovery = append(result.Distinguishers, report.Distinguishers...), append(result.KeyRecovery, report.KeyRecovery...)
	}
	return result, units, err
}

func (c Config) key(unit string) memo.Key {
	return memo.Key{Name: fmt.Sprintf("%s/%s/attack=%s/%s", c.Cipher, c.Params, memo.Digest([]Config{c}), unit)}
}

func (c Config) attack(ctx context.Context, t *attack.Target, options attack.Options) (attack.Report, error) {
	if c.ForwardRounds == 0 {
		return t.Search(ctx, c.Settings, options)
	}
	recovery, err := t.Recover(ctx, c.choice(), c.Settings, options)
	return attack.Report{KeyRecovery: []attack.KeyRecovery{recovery}}, err
}

// count measures the given pattern. There are enough units for a cluster, and none takes long to lose.
func (c Config) count(ctx context.Context, t *attack.Target, options search.Options, share search.Share) (total attack.Tally, units int, err error) {
	const leastUnits, leastSamples, mostSamples = 64, 1 << 14, 1 << 28
	size := min(max((c.Samples+leastUnits-1)/leastUnits, leastSamples), mostSamples)
	mine := slices.DeleteFunc(numeric.UpTo(int((c.Samples+size-1)/size)), func(unit int) bool { return !share(unit) })
	var mu sync.Mutex
	err = parallel.For(ctx, options.Jobs, len(mine), func(i int) error {
		unit := uint64(mine[i])
		tally, err := memo.Get(memo.Store(options.Store), c.key(fmt.Sprint("pairs=", unit)), func() (attack.Tally, error) {
			return t.Count(ctx, c.pattern(c.Rounds), diffusion.NewSeed(c.Seed).Derive("given pattern", unit), min(size, c.Samples-unit*size), 1)
		})
		if err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		total.Samples, total.Differing, units = total.Samples+tally.Samples, total.Differing+tally.Differing, units+1
		options.Progress("counting pairs", float64(units)/float64(len(mine)))
		return nil
	})
	return total, units, err
}
