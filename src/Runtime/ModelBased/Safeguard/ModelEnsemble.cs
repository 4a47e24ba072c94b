using MalspiGen.Identification;

namespace MalspiGen.Safeguard;

/// <summary>
/// The other models that the data allows: draws from the fit's uncertainty, higher orders, and each half of the data.
/// </summary>
/// <remarks>They share storage, so each is valid only until the next is asked for. The draws come first.</remarks>
internal sealed class ModelEnsemble
{
    private readonly List<Func<ArxModel>> members = [];
    private readonly int[] numbers = [.. Enumerable.Range(0, Thresholds.Standard.Draws)];

    /// <param name="fitted">The data.</param>
    /// <param name="isMisspecified">Whether the model failed a test, so that its standard errors are too small.</param>
    public ModelEnsemble(FittedModel fitted, bool isMisspecified)
    {
        var thresholds = Thresholds.Standard;
        var same = new ModelVariant(fitted, order => order);
        Inflation = isMisspecified ? thresholds.MisspecifiedInflation : thresholds.Inflation;
        members.AddRange(
            Enumerable.Range(0, thresholds.Draws).Select(draw => (Func<ArxModel>)(() => same.Drawn(numbers[draw], Inflation)))
        );
        members.Add(() => same.Weighted(1, thresholds.OtherHalf));
        members.Add(() => same.Weighted(thresholds.OtherHalf, 1));
        int lags = fitted.Best.Estimates.Sum(estimate => estimate.Order);
        foreach (int extra in thresholds.ExtraLags)
        {
            int more = fitted
                .Best.Estimates.Select(
                    (estimate, agent) => Math.Max(estimate.Order, fitted[agent].Feasible(estimate.Order + extra))
                )
                .Sum();
            if (more > lags)
            {
                Richest = members.Count;
                members.Add(new ModelVariant(fitted, order => order + extra).Whole);
                lags = more;
            }
        }

        if (isMisspecified)
        {
            members.Add(() => same.Amplified(thresholds.MisspecifiedGainMargin));
            members.Add(() => same.Amplified(1 / thresholds.MisspecifiedGainMargin));
        }
    }

    /// <summary>The member with the most lags; null if the data allows no more than were chosen.</summary>
    public int? Richest { get; }

    public int Count => members.Count;

    /// <summary>How many times the fit's standard errors the draws use.</summary>
    public double Inflation { get; }

    public ArxModel this[int member] => members[member]();

    /// <summary>
    /// Puts a new draw in place of one that is known to be wrong; false if it is no draw, or too many have been.
    /// </summary>
    public bool TryRedraw(int member)
    {
        int next = numbers.Max() + 1;
        if (member >= numbers.Length || next >= Thresholds.Standard.MostDraws)
        {
            return false;
        }

        numbers[member] = next;
        return true;
    }
}
