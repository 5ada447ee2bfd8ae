#import "results.typ": *

#let title = [Strong order of convergence for the stochastic Manakov equation: a replication, and a scheme of order one]
#set document(title: title, author: "The manakov developers", date: none)
#set page(paper: "a4", margin: (x: 2.3cm, y: 2.2cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.56em, spacing: 0.9em)
#set heading(numbering: "1")
#set math.equation(numbering: "(1)")
#show heading: set text(size: 12pt)
#show heading.where(level: 2): set text(size: 10.5pt)
#show heading.where(level: 2): set heading(numbering: none)
#show "err₂": $"err"_2$
#show "err_∞": $"err"_oo$
#show figure: set block(spacing: 1.3em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: set text(size: 9.5pt)
#show figure.caption: it => pad(x: 3%, block(align(left, it)))

#let setup = result("table1_parameters")
#let figure1 = result("figure1_crank_nicolson").values
#let figure2 = result("figure2_relaxation_split_step").values
#let table2 = result("table2_crank_nicolson").values
#let table3 = result("table3_schemes").values
#let ito = result("ito_mass").values
#let placed = result("published_values")
#let linear = result("linear_order")
#let nonlinear = result("nonlinear_order")
#let weak = result("weak_error")
#let one = result("order_one")
#let work = result("work_precision")
#let fibre = result("fibre_pmd")

#let err2 = $"err"_2$
#let errinf = $"err"_oo$
#let Dt = $Delta t$
#let DW = $Delta W$
#let order(row, at: 1) = [#fixed(row.at(at), 2) (#row.at(at + 1).map(x => fixed(x, 2)).join[ to ])]
#let magnus-order = one.tables.main.rows.first()

#align(center)[
  #block(width: 90%, text(size: 16pt, weight: "bold", hyphenate: false, par(justify: false, title)))
  The `manakov` developers
]

#pad(x: 1cm, y: 0.4em, text(size: 9.8pt)[
  *Abstract.* Gazeau [1] proves that a Crank–Nicolson scheme for the stochastic Manakov equation
  converges with order ½, and illustrates this on one Brownian path. We rebuild each of the
  article's figures and tables from its description, then test its theorems on ensembles. The order
  is confirmed: we measure #fixed(cell(nonlinear.tables.main, "no cut-off", 2), 2) in mean square.
  Each published error of the three main schemes is a plausible draw from our distribution. Their
  ratios are not, and the mass error quoted for an Itô scheme is not reproduced. Finally, a
  splitting that uses the path's Lévy areas shows order #fixed(magnus-order.at(1), 2) in our
  experiments, and reaches an error of #num(work.parameters.target, digits: 1) about
  #num(work.values.speedup) times sooner than the best of the article's schemes.
])

= The equation and the schemes

Light in a fibre with random birefringence is modelled by a field $X(t, x) in CC^2$, where $t$ is
the distance travelled and $x$ the retarded time. It obeys

$ i dif X + (d thin partial_x^2 X + abs(X)^2 X) dif t
  + i sqrt(gamma) sum_(k=1)^3 sigma_k partial_x X compose dif W_k = 0, $ <manakov>

with the Pauli matrices $sigma_k$, a three-dimensional Brownian motion $W$, and the Stratonovich
product. The article has $d = 1$. The noise describes polarization mode dispersion (PMD). It
contains a derivative, so it is no small perturbation, and it conserves the mass
$norm(X)_(L^2)^2$.

Write $H_n = -i thin d thin Dt thin partial_x^2 + sqrt(gamma) (DW_n dot sigma) partial_x$ and
$X^(n+1\/2) = (X^n + X^(n+1))\/2$. Two of the article's schemes use centred differences with zero
boundary values, and have the form

$ X^(n+1) - X^n + H_n X^(n+1\/2) = i Dt thin Phi^(n+1\/2) X^(n+1\/2). $ <midpoint>

_Crank–Nicolson_ takes $Phi^(n+1\/2) = (abs(X^n)^2 + abs(X^(n+1))^2)\/2$, which makes the step
nonlinear. _Relaxation_ takes $Phi^(n+1\/2) = 2 abs(X^n)^2 - Phi^(n-1\/2)$. The third,
_split-step_, applies $U_n = (1 + H_n\/2)^(-1) (1 - H_n\/2)$ in Fourier space and then multiplies
by $exp(i Dt abs(X)^2)$. All three conserve mass. For comparison we add the _Lie–Trotter_ scheme
[2], which exchanges those two stages, an _exponential_ scheme, $X^(n+1) = U_n (X^n + i Dt
abs(X^n)^2 X^n)$, and an _Euler_ scheme for the Itô form, with an implicit weight $theta$ on
its linear drift.

Our code is written from these formulas; we have not seen the author's. The matrix $DW_n dot sigma$
does not depend on $x$, so in its eigenbasis @midpoint separates into two tridiagonal systems with
common pivots. That makes a step cheap enough for ensembles. Each scheme is tested against a
direct transcription that takes no such shortcut.

The article's errors compare a run with a finer one on the same path:
$"err"_p = norm(X_"ref" (T) - X(T))_(L^p) \/ norm(X_0)_(L^p)$ for $p = 2, oo$. Its mass error is
the largest relative change of the discrete mass over all steps.

= Reading the article

The initial pulse is $eta "sech"(eta (x - tau)) e^(-i k (x - tau) + i alpha_0)$ times the
polarization $(e^(i phi.alt_1) cos Theta\/2, e^(i phi.alt_2) sin Theta\/2)$, on $M$ points in
$[-a, a]$. @parameters gives the values. A few statements need interpreting before they can be
run, and @slips lists them. They are misprints or omissions of the usual kind, and none touches
the theorems.

#result-table("table1_parameters")[The article's Table 1, and the values we use.] <parameters>

#figure(
  booktabs(
    ([The article], [Our reading], [Evidence]),
    columns: (1fr, 1.1fr, 1.9fr),
    padding: 4pt,
    (
      ([$N_"fine" =$ #num(setup.values.printed_fine_steps)], num(setup.parameters.fine_steps),
        [Doubling from #setup.parameters.levels.first() never gives the printed value, and the
        #setup.parameters.table_steps steps of its tables do not divide it.]),
      ([$Delta z$ in the discrete schemes], Dt, [No $z$ is defined, and only #Dt is consistent with @manakov.]),
      ([$x_j = j Delta x$], [$x_j = -a + j Delta x$], [The domain is $[-a, a]$ and $Delta x = 2a\/(M + 1)$.]),
      ([$Phi^(-1) = abs(X^0)^2$], [$Phi^(-1\/2) = abs(X^0)^2$], [$Phi$ exists only at half steps.]),
      ([The pulse is a soliton], [It is one for $d = 1\/2$. We keep it, and $d = 1$.],
        [Without noise, the solution at $T$ differs from the stated soliton by
        #num(setup.values.soliton_distance.at("1.0"), digits: 2) for $d = 1$, and by
        #num(setup.values.soliton_distance.at("0.5"), digits: 1) for $d = 1\/2$.]),
      ([The $L^oo$ norm on $CC^2$ is left open], [The largest Euclidean length], [@verdicts-section also tries the largest component.]),
      ([The Itô scheme is not written down], [Explicit noise, and $theta = 0, 1\/2, 1$], [On the article's grid, none gives the published value; see @ito.]),
    ),
  ),
  caption: [Slips and gaps, and how we resolve them. #made-by("table1_parameters")],
) <slips>

= The figures and tables, rebuilt

The article gives no seed, so our path is a different draw. We fixed the seed before seeing any
result. On that path, Crank–Nicolson has the slope #fixed(figure1.slopes.l2, 2) in #err2
(@convergence), relaxation #fixed(figure2.slopes.relaxation, 2) and split-step
#fixed(figure2.slopes.split-step, 2) (@others), where the article reports ½ for each. The next
section shows that such deviations are usual for one path.

#result-figure("figure1_crank_nicolson", width: 58%)[
  The article's Figure 1: errors of Crank–Nicolson on one path.
] <convergence>

#result-figure("figure2_relaxation_split_step", width: 92%)[
  The article's Figure 2: relaxation and split-step on the same path. They share their bends with
  @convergence, so the bends belong to the path.
] <others>

@table2 and @table3 set our errors beside the published ones. They have the same order of
magnitude. On our path the three values of #err2 agree to #percent(table3.spreads.ours - 1),
whereas the published ones span a factor of #fixed(table3.spreads.published, 2). The times come
from different programs and machines, and are listed only for completeness. The article expects
split-step to be the cheapest scheme, but relaxation is cheaper, in its own table and in ours.

#result-table("table2_crank_nicolson")[The article's Table 2, at $Dt =$ #str(table2.dt).] <table2>

#result-table("table3_schemes")[The article's Table 3, with Crank–Nicolson added. Our rows share one path.] <table3>

The Itô scheme does not conserve mass, as the article says (@ito). Its mass error is
#num(ito.mass_errors.at("Itô, θ = 0.5"), digits: 2) for $theta = 1\/2$ and
#num(ito.mass_errors.at("Itô, θ = 1"), digits: 2) for $theta = 1$, against the published
#num(cell(placed.tables.verdicts, "ito-euler, mass error", 1)). The fully explicit scheme is
mean-square stable only if $Dt\/Delta x^2 <= 3 gamma \/ (4 d^2 + 9 gamma^2) =$
#num(ito.limit, digits: 2). The article's grid has the ratio #num(ito.paper_ratio), and there it
overflows. For $theta >= 1\/2$ the same Fourier analysis gives no limit at all, although the noise
stays explicit. So the article's warning about a stability condition applies, in mean square, only
when the drift is mostly explicit too.

#result-figure("ito_mass", width: 92%)[
  Mass error of the Itô scheme. Left: beside the conservative schemes. Right: as the grid is
  refined at a fixed step, with the stability limit for $theta = 0$ and the published value.
] <ito>

= A verdict on each claim <verdicts-section>

A published error is one draw of a random variable. We repeat the experiment on
#placed.parameters.paths paths, and call a value reproduced if it lies within the central 95% of
ours, for the equation as printed. The ensemble runs on #placed.parameters.ensemble_points points,
which on a test path changes the errors by at most #percent(placed.values.grid_effect).

#result-figure("published_values", width: 95%)[
  The published errors within our distributions for Crank–Nicolson, with the printed dispersion and
  with half of it.
] <distributions>

One at a time, all six errors are reproduced (@distributions, @verdicts). So is the slope, but the
test is weak: single paths give anything from
#placed.values.single_path_slopes.crank-nicolson.map(x => fixed(x, 2)).join[ to ].

Ratios are a sharper test, because errors on one path move together. The published ratio
$errinf\/err2$ for Crank–Nicolson is #num(cell(placed.tables.verdicts, "crank-nicolson, err_∞/err₂", 1)),
well outside our range. Taking the largest component for the norm only raises that range to
#num(cell(placed.tables.ratios, "crank-nicolson: err_∞ by component / err₂", 2), digits: 2). With
$d = 1\/2$ as well, it becomes
#num(cell(placed.tables.ratios, "crank-nicolson: err_∞ by component / err₂", 3), digits: 2), and
the published ratio is ordinary. Since the pulse is a soliton for $d = 1\/2$, the runs may have
used that value. This is a hint only: the errors of relaxation fit it badly.

The differences between the schemes are also larger than a common path allows. The rows of the
article's tables probably come from different paths or settings, and should not be read as a
ranking. The article itself does not rank them by accuracy.

#result-table("published_values", key: "verdicts")[
  Verdicts. A rank is the percentage of our paths below the published value. For the conservative
  schemes we give our mass error on one path, on the article's grid.
] <verdicts>

= The theorems, tested on ensembles

All intervals below are 95% bootstrap intervals over whole paths. Each notebook checks on the
article's grid that its own coarser one does not matter.

== The linear equation

Proposition 2.2 of the article bounds $EE max_n norm(X(t_n) - X^n)^(2p)$ by $C Dt^p$. Over
#linear.parameters.paths paths, against the scheme of @order-one-section as a reference, we find
the order #order(linear.tables.main.rows.at(0)) for $p = 1$ and #order(linear.tables.main.rows.at(1))
for $p = 2$ (@linear). The $H^m$ norms up to $m = 3$ are conserved to
#num(linear.values.norm_drifts.h3).

The constant can be predicted. Within a step the path sweeps a Lévy area that the increment does
not reveal. Each of its three components has the variance $Dt^2\/4$ and acts through
$2 gamma partial_x^2$. Adding these independent kicks gives

$ (EE thin "err"_2^2)^(1\/2) approx gamma sqrt(3 T (Dt - Dt_"ref")) thin norm(partial_x^2 X_0) / norm(X_0), $ <constant>

where $Dt_"ref"$ is the finest interval that the reference sees. Measurement over prediction is
#{let ratios = linear.tables.constant.rows.map(row => row.at(3)); num((calc.min(..ratios), calc.max(..ratios)))}
across the levels. @constant also exposes a bias in the article's method. With the scheme as its
own reference, the slope is #order(linear.tables.main.rows.at(3)). Fitted
against $Dt - Dt_"ref"$, it is #order(linear.tables.main.rows.at(4)).

#result-figure("linear_order", width: 92%)[
  Strong error for the linear equation. The dotted curves on the right are @constant, with nothing fitted.
] <linear>

== The nonlinear equation

Theorem 1.2 concerns $e = max_n norm(X(t_n) - X^n)_(H^1)$, up to any time before a possible blow-up. It states that
$P(e >= C sqrt(Dt)) -> 0$ as $C -> oo$, uniformly in #Dt, and that $e <= K Dt^delta$ on almost
every path for each $delta < 1\/2$. Here the reference is Crank–Nicolson itself, so we use
$h = Dt - Dt_"ref"$ for #Dt. Over #nonlinear.parameters.paths paths the tail probabilities of all
levels fall together (@nonlinear), and the largest $e\/sqrt(h)$ seen is
#num(nonlinear.values.largest_constant, digits: 2) times $norm(X_0)_(H^1)$. With $delta = 0.4$, the
worst ratio $e\/h^delta$ declines as the step shrinks.

The proof goes through a scheme whose nonlinearity is cut off beyond a radius $R$ in $H^1$. We take
$R =$ #str(nonlinear.parameters.cutoff), small enough to change the solution by
#fixed(100 * nonlinear.values.cutoff_effect, 0)%, and find the mean-square order
#order(nonlinear.tables.main.rows.at(1), at: 2). Without the cut-off it is
#order(nonlinear.tables.main.rows.at(0), at: 2), or
#fixed(cell(nonlinear.tables.main, "no cut-off", 4), 2) if the reference's bias is left in.

#result-figure("nonlinear_order", width: 95%)[
  The $H^1$ error of Crank–Nicolson, relative to $norm(X_0)_(H^1)$. Left: tail probabilities.
  Middle: single paths. Right: the cut-off scheme.
] <nonlinear>

== The weak error

The article does not treat averages, but they give an independent test of the Stratonovich
correction. For the linear equation $EE hat(X)(t, xi) = exp(-(i thin d + 3 gamma\/2) xi^2 t) hat(X)_0 (xi)$.
A plain average over #weak.parameters.paths paths soon drowns in its own noise (@weak). Subtracting
an accurate run on the same path removes most of that, and a quadrature over $abs(DW)$ removes all
of it. The weak order approaches one: it is #fixed(weak.values.local_orders.last(), 2) between
the last two levels.

#result-figure("weak_error", width: 92%)[
  The midpoint scheme's mean against the closed form.
] <weak>

= Past order ½ <order-one-section>

By @constant, the error of order ½ comes from the missing Lévy areas. This suggests supplying them.
In Fourier space the linear equation is $dif hat(X) = -i thin d thin xi^2 hat(X) dif t + dif G compose hat(X)$,
with $G = -i sqrt(gamma) xi thin W dot sigma$. Over an interval of length $h$, with $W$ counted from
its start, the first two terms of the Magnus series are $G(h)$ and $1/2 integral [dif G, G]$. As
$[u dot sigma, v dot sigma] = 2 i (u times v) dot sigma$, the second term is
$2 i gamma xi^2 A dot sigma$, where $A = 1/2 integral W times dif W$ is the Lévy area. Hence

$ hat(X) <- e^(-i thin d thin h xi^2) (cos abs(b) - i sin abs(b) (b dot sigma) / abs(b)) hat(X), quad
  b = sqrt(gamma) xi DW - 2 gamma xi^2 A. $ <magnus>

This step is unitary. The terms left out are of size $h^(3\/2)$ with mean zero, or of size $h^2$,
so one expects a global error of order $h$. Our scheme `magnus` places the exact nonlinear step
between two half steps of @magnus. Neighbouring halves merge, their areas combining as
$A_1 + A_2 + 1/2 DW_1 times DW_2$, so a step costs one pair of FFTs, as split-step does.

The areas are computed from a finer path, which in turn misses an area of its own. By @constant,
a path of $K$ increments leaves an error proportional to $K^(-1\/2)$. For order one with $N$ steps,
$K$ must therefore grow as $N^2$. We use $K =$ #one.parameters.density$N^2$, drawn by Brownian
bridge and folded into areas without being stored.

#result-figure("order_one", width: 92%)[
  Left: errors against a reference that sees #one.parameters.finer_path times more increments than
  the finest run. Right: distance from an independent scheme that steps through every increment of
  a fixed path.
] <order-one>

Over #one.parameters.paths paths the order is #order(magnus-order) (@order-one). With a fixed
number of increments a step it falls to #order(one.tables.main.rows.at(1)). The limit is the right
one: at $N =$ #one.values.check_levels.last() the result is within
#num(one.values.agreement.last(), digits: 2) of split-step with #one.values.check_steps steps, and
#num(one.values.reversed_sign.last(), digits: 2) away if the areas are negated.

#result-figure("work_precision", width: 58%)[
  True error against the cost of one run on the article's grid, generation of the path included.
  Long runs of the schemes of order ½ are scaled from shorter ones.
] <work>

#result-table("work_precision")[
  The cost of an RMS error of #num(work.parameters.target, digits: 1), with the steps estimated from the
  two nearest levels of @work.
] <cost>

At this accuracy `magnus` is about #num(work.values.speedup) times as fast as the cheapest of the
article's schemes, its path included (@work, @cost). The gain is a large constant, and no better
rate: as $N$ grows the path's $N^2$ must eventually outweigh the FFTs, and from then on the error
again falls as the root of the work. The noise has three components and the field $2M$, which is
why that point lies far off.

This is numerical evidence for one smooth pulse, and not a proof. Magnus expansions and Lévy areas
are standard tools for stochastic equations, and we claim no priority for using them here.

= A real fibre

@fibre applies the solver to #fibre.parameters.paths fibres of #str(fibre.parameters.length) km with
a PMD coefficient of #str(fibre.parameters.pmd) ps/$sqrt("km")$. For a weak pulse, PMD should add
$3 gamma t =$ #num(fibre.tables.main.rows.at(0).at(3)) ps#super[2] to the mean square width, and we
measure #fixed(fibre.tables.main.rows.at(0).at(1), 1) ± #fixed(fibre.tables.main.rows.at(0).at(2), 1).
The differential group delay, measured on the computed fields, follows Maxwell's law
(Kolmogorov–Smirnov $p =$ #fixed(fibre.values.maxwell_p_value, 2)).

#result-figure("fibre_pmd", width: 95%)[
  Spreading of a weak pulse and of a soliton, with two standard errors, and the law of the delay.
] <fibre>

= Conclusion

The article's main result is reproduced, and ensembles support it more firmly than its one path
could. Its individual errors are plausible. What we could not reproduce is the relation between
those errors, and the mass error of its Itô scheme. Both may depend on details that the text does not
give.

`make figures` rebuilds every result here, and `make paper` this report, which reads its numbers
from the stored results. They were computed with Python #setup.versions.python, NumPy
#setup.versions.numpy, SciPy #setup.versions.scipy and Numba #setup.versions.numba.

#heading(numbering: none)[References]

#set enum(numbering: "[1]")
+ M. Gazeau. _Strong order of convergence of a semidiscrete scheme for the stochastic Manakov equation._
+ A. Berg, D. Cohen and G. Dujardin. Lie–Trotter splitting for the nonlinear stochastic Manakov
  system. _Journal of Scientific Computing_ 88 (6), 2021.
