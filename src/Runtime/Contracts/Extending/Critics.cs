namespace MalspiGen.Extending;

/// <summary>The paper's LSTDQ estimates of every agent's Q-function, and the policy gradient that they give.</summary>
public abstract class Critics
{
    private protected Critics() { }

    /// <summary>Estimates each Q-function of a gain: Q_j = smat((Φᵀ(Φ − Ψ + F))⁻¹ Φᵀc_j).</summary>
    /// <param name="gain">The gain to evaluate, which need not be the one that the samples were collected under.</param>
    /// <param name="samples">The data, which the methods below use too.</param>
    public abstract void Evaluate(GainBlocks gain, Samples samples);

    /// <summary>The agents that an agent's critic is over, ascending.</summary>
    public abstract IReadOnlyList<int> Over(int agent);

    /// <summary>An agent's estimate of Q, before any floor, on the states and then the inputs of <see cref="Over"/>.</summary>
    public abstract double[][] QMatrix(int agent);

    /// <summary>
    /// For each agent, Σ_j 2 E[J_i Q_j [x; K x] x_Oᵀ] over the critics that it uses. The next call overwrites it.
    /// </summary>
    /// <param name="floor">ζ, to which the eigenvalues of each Q_j are raised first; null to leave them.</param>
    public abstract GainBlocks Gradient(double? floor = null);
}
