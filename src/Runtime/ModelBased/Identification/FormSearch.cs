using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>A form, and its <see cref="ArxRegression.Deviance"/> on some moments. Less is better.</summary>
internal readonly record struct ScoredForm(ArxForm Form, double Deviance);

/// <summary>Chooses an equation's order and the weight of its prior by their marginal likelihood (empirical Bayes).</summary>
internal static class FormSearch
{
    // The weight is a power of ten. The likelihood has one peak over them, so the search walks from a typical one.
    private const int UsualPower = -2;
    private const int LeastPower = -8;
    private const int GreatestPower = 2;

    // Further stages must lower the deviance by this much, since each is one more state to design with.
    private const double WorthStages = 2;

    /// <summary>The best form with the given one's pole and noise, and with 1 stage up to as many as it has.</summary>
    public static ScoredForm Best(Regressors layout, Matrix gram, ArxForm deepest, Workspace workspace)
    {
        int power = UsualPower;
        var best = At(power);
        foreach (int direction in (ReadOnlySpan<int>)[-1, 1])
        {
            while (power + direction is >= LeastPower and <= GreatestPower)
            {
                var next = At(power + direction);
                if (!(next.Deviance < best.Deviance))
                {
                    break;
                }

                best = next;
                power += direction;
            }

            if (power != UsualPower)
            {
                break;
            }
        }

        return best;

        ScoredForm At(int exponent) => BestOrder(layout, gram, deepest with { Prior = Math.Pow(10, exponent) }, workspace);
    }

    private static ScoredForm BestOrder(Regressors layout, Matrix gram, ArxForm deepest, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var regression = new ArxRegression(layout, gram, deepest, workspace);
        ScoredForm best = new(deepest, double.PositiveInfinity);
        for (int order = 1; order <= deepest.Order && regression.IsSolved; order++)
        {
            double deviance = regression.Deviance(order);
            best = deviance < best.Deviance - WorthStages ? new(deepest with { Order = order }, deviance) : best;
        }

        return best;
    }
}
