namespace MalspiGen.ModelBased.Identification;

/// <summary>The form of one agent's equation: all about it that is chosen before its coefficients are fitted.</summary>
/// <param name="Order">The number of Laguerre stages. At 0 the equation is the agent's rows of A and B, and a constant.</param>
/// <param name="Bank">Which of the <see cref="LaguerreBasis.All"/> the stages are of. In bank 0 they are plain lags.</param>
/// <param name="Prior">The weight of the prior on the stages, in samples. At 0 it is as weak as rounding allows.</param>
/// <param name="Drifts">Whether the noise is summed, as a drifting load is, so that the fit is to changes (ARIX).</param>
internal readonly record struct ArxForm(int Order, int Bank = 0, double Prior = 0, bool Drifts = false)
{
    public LaguerreBasis Basis => LaguerreBasis.All[Bank];

    public double Pole => Basis.Pole;

    /// <summary>The stages that its moments need. Taking changes uses one up.</summary>
    public int Depth => Order + (Drifts ? 1 : 0);

    /// <summary>The stages of its realization, in which further ones stand for the dead time.</summary>
    public int RealizedOrder => Order + Basis.DeadStages;

    /// <summary>About how many steps back the equation looks.</summary>
    public int Reach => RealizedOrder * Basis.Spacing;
}
