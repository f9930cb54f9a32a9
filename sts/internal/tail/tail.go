// Package tail computes tail probabilities together with their logarithms, which
// stay finite and keep falling long after the probabilities underflow.
package tail

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Prob is a probability and its natural logarithm.
type Prob struct{ P, Log float64 }

func fromP(p float64) Prob {
	p = min(p, 1)
	return Prob{p, math.Log(p)}
}

func fromLog(log float64) Prob {
	log = min(log, 0)
	return Prob{math.Exp(log), log}
}

// Normal returns Pr(|Z| ≥ |z|) for a standard normal Z.
func Normal(z float64) Prob {
	x := math.Abs(z) / math.Sqrt2
	if x < 25 {
		return fromP(math.Erfc(x))
	}
	u := 1 / (2 * x * x) // Abramowitz and Stegun 7.1.23.
	return fromLog(-x*x + math.Log((1-u*(1-3*u*(1-5*u)))/(x*math.SqrtPi)))
}

// ChiSquare returns Pr(X ≥ chi2) for a chi-square X with df degrees of freedom.
func ChiSquare(df int, chi2 float64) Prob {
	a, x := float64(df)/2, chi2/2
	switch {
	case x <= 0:
		return Prob{P: 1}
	case df%2 == 0 && df <= 8:
		sum := 1.0
		for k := a - 1; k > 0; k-- {
			sum = 1 + sum*x/k
		}
		return fromLog(math.Log(sum) - x)
	case x < a+10+8*math.Sqrt(a):
		return fromP(mathext.GammaIncRegComp(a, x))
	}
	// This far out, 24 levels of Legendre's continued fraction give full precision.
	fraction := 0.0
	for k := 24.0; k > 0; k-- {
		fraction = k * (a - k) / (x - a + 2*k + 1 + fraction)
	}
	logGamma, _ := math.Lgamma(a)
	return fromLog(a*math.Log(x) - x - logGamma - math.Log(x-a+1+fraction))
}

// Excursion returns the probability that Brownian motion leaves (-t, t) within
// unit time. It picks the faster of two series, so that a few terms do for any t.
func Excursion(t float64) Prob {
	if t > 4 { // Only the first reflection counts.
		return fromLog(math.Ln2 + Normal(t).Log)
	}
	sum, sign := 0.0, 1.0
	if t < 1 {
		for k := 1.0; k < 7; k, sign = k+2, -sign {
			sum += sign / k * math.Exp(-k*k*math.Pi*math.Pi/(8*t*t))
		}
		return fromP(1 - 4/math.Pi*sum)
	}
	for k := 1.0; k*t < 10; k, sign = k+2, -sign {
		sum += sign * math.Erfc(k*t/math.Sqrt2)
	}
	return fromP(2 * sum)
}
