namespace MalspiGen;

/// <summary>Which Q-functions are estimated, and over which agents.</summary>
public enum Architecture
{
    /// <summary>Each agent estimates its own Q over I_Q, and sums the gradients of the critics in I_GD.</summary>
    Indirect,

    /// <summary>Each agent estimates the summed Q of I_GD, over I_Q̂.</summary>
    Direct,

    /// <summary>Each agent estimates the summed Q of I_GD, over every agent.</summary>
    Undecomposed,

    /// <summary>Each agent estimates its own Q over every agent, and follows its own cost only.</summary>
    Centralized,
}

/// <summary>How data becomes a better gain.</summary>
public enum Recipe
{
    /// <summary>Model-free LSTDQ on every sample so far, with a safeguard.</summary>
    Pooled,

    /// <summary>Algorithm 1 of Syed and Bai as printed: fresh samples and a gradient step, with no safeguard.</summary>
    Paper,

    /// <summary>Fits a local model by least squares and evaluates it exactly, with a safeguard.</summary>
    Identified,
}

/// <summary>How <see cref="Recipe.Paper"/> turns a gradient into a step.</summary>
public enum StepRule
{
    /// <summary>Each K_i moves by the rate, in Frobenius norm.</summary>
    Normalized,

    /// <summary>Each K_i moves by the rate times its gradient.</summary>
    Fixed,
}

/// <summary>Which code does the arithmetic of critics, small solves and simulation.</summary>
public enum KernelChoice
{
    /// <summary>The generated kernel of each shape, where there is one.</summary>
    Generated,

    /// <summary>The runtime's code, which takes sizes at run time.</summary>
    General,
}
