using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>Finds whose signals each cost column is a quadratic form of, by forward selection and backward elimination.</summary>
internal sealed class CostSetSearch
{
    // Costs have little noise, so a sample of the rows is enough.
    private const int MostSamples = 4000;

    // The signals of the largest set that is fitted, and the candidates that are tried in full at each step.
    private const int MostSignals = 30;
    private const int Shortlist = 3;

    // A fit that leaves this share of the variance is exact but for the log's rounding.
    private const double Exact = 1e-9;

    // Errors that grow with the cost make the F test too eager, so a member must also explain this share of what is left.
    private const double LeastGain = 0.05;

    private readonly Partition signals;
    private readonly Matrix values;
    private readonly Matrix costs;

    public CostSetSearch(IEnumerable<Transition> transitions, LogStatistics statistics, Partition signals)
    {
        this.signals = signals;
        int stride = (statistics.Count + MostSamples - 1) / MostSamples;
        int samples = (statistics.Count + stride - 1) / stride;
        values = new(statistics.Means.Length, samples);
        costs = new(signals.Agents, samples);
        var row = new double[values.Rows];
        foreach (var (index, step) in transitions.Index().Where(step => step.Index % stride == 0))
        {
            statistics.Standardize(step.State.Span, 0, row);
            statistics.Standardize(step.Inputs.Span, step.State.Length, row.AsSpan(step.State.Length));
            values.SetColumn(index / stride, row);
            costs.SetColumn(index / stride, step.Costs.Span);
        }
    }

    /// <summary>An agent's cost set, and the share of its cost's variance that the set leaves unexplained.</summary>
    public (int[] Set, double Unexplained) Find(int agent)
    {
        var cost = costs.RowRange(agent, 1);
        double totalSquares = Fit([], cost).ResidualSquares;
        if (!(totalSquares > Exact * cost.Dot(cost)))
        {
            return ([agent], 0);
        }

        if (!IsAffordable([agent]))
        {
            return ([agent], 1);
        }

        var best = Fit([agent], cost);
        while (
            best.ResidualSquares > Exact * totalSquares
            && ForwardStep(best, cost) is { } wider
            && PassesFTest(wider, best, totalSquares)
        )
        {
            best = wider;
        }

        foreach (int member in best.Set.Where(member => member != agent))
        {
            var narrower = Fit([.. best.Set.Where(other => other != member)], cost);
            best = PassesFTest(best, narrower, totalSquares) ? best : narrower;
        }

        return ([.. best.Set.Order()], best.ResidualSquares / totalSquares);
    }

    private static int Terms(int size) => 1 + size + Monomials.Count(size);

    private bool IsAffordable(int[] set) =>
        signals.Of(set).Length is var size && size <= MostSignals && 2 * Terms(size) <= values.Columns;

    /// <summary>
    /// The best fit with one more member. A semi-definite form has the squares of its members, which screens them.
    /// </summary>
    private SetFit? ForwardStep(SetFit current, Matrix cost) =>
        Enumerable
            .Range(0, signals.Agents)
            .Except(current.Set)
            .Where(other => IsAffordable([.. current.Set, other]))
            .OrderBy(other => Fit([other], current.Residual).ResidualSquares)
            .Take(Shortlist)
            .Select(other => Fit([.. current.Set, other], cost))
            .MinBy(fit => fit.ResidualSquares);

    private bool PassesFTest(SetFit wider, SetFit narrower, double totalSquares)
    {
        double residual = Math.Max(wider.ResidualSquares, Exact * totalSquares);
        int degrees = values.Columns - wider.Terms;
        double statistic = degrees * (narrower.ResidualSquares - residual) / residual;
        double pValue = VarxFit.PValue(statistic, wider.Terms - narrower.Terms, degrees);
        double bonferroniLevel = DriverSearch.Level / signals.Agents / signals.Agents;
        return residual < (1 - LeastGain) * narrower.ResidualSquares && pValue < bonferroniLevel;
    }

    /// <summary>Fits a row on a constant, the set's signals and their products.</summary>
    private SetFit Fit(int[] set, Matrix target)
    {
        int[] members = signals.Of(set);
        var terms = new Matrix(Terms(members.Length), values.Columns);
        terms.Row(0).Fill(1);
        foreach (var (k, signal) in members.Index())
        {
            values.Row(signal).CopyTo(terms.Row(1 + k));
        }

        Monomials.Form(terms.RowRange(1, members.Length), terms.RowRange(1 + members.Length, Monomials.Count(members.Length)));
        var gram = new Matrix(terms.Rows, terms.Rows);
        RowProducts.AddUpper(terms, terms, gram);
        var slopes = Regression.WithRidge(gram, terms * target.Transposed(), VarxFit.Ridge, new()).Coefficients();
        var residual = target.Clone();
        Products.TransposeMultiplyAdd(slopes, terms, residual, -1);
        return new(set, terms.Rows, residual, residual.Dot(residual));
    }

    private sealed record SetFit(int[] Set, int Terms, Matrix Residual, double ResidualSquares);
}
