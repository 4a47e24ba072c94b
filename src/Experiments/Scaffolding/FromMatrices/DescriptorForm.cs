using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Turns E x' = A x + B u into x' = E⁻¹A x + E⁻¹B u.</summary>
internal static class DescriptorForm
{
    public static WholeModel Solve(WholeModel model)
    {
        if (model.Descriptor is not { } descriptor)
        {
            return model;
        }

        // The factorization solves for rows, so everything is transposed: Eᵀ above Aᵀ above Bᵀ.
        int states = model.States;
        var system = new Matrix((2 * states) + model.Inputs, states);
        descriptor.Transposed().CopyTo(system.RowRange(0, states));
        model.A.Transposed().CopyTo(system.RowRange(states, states));
        model.B.Transposed().CopyTo(system.RowRange(2 * states, model.Inputs));
        if (Equilibration(descriptor) is not { } scale || !Lu.TryEliminate(system, scale, new int[states], first: 0, end: states))
        {
            throw new InvalidInputException(
                "E is singular, so the model E x' = A x + B u has algebraic states. Eliminate them first, as MATLAB's dss2ss "
                    + "does. If your E is something else, leave it out of the file."
            );
        }

        Lu.SubstituteBack(system);
        var solved = system.RowRange(states, states + model.Inputs).Transposed();
        if (!(solved.MaxAbs() < WholeModel.LargestEntry))
        {
            throw new InvalidInputException("E⁻¹A or E⁻¹B has an entry beyond the limit of 1e60. Use other units.");
        }

        return model with
        {
            A = solved.Block(0, 0, states, states).Clone(),
            B = solved.Block(0, states, states, model.Inputs).Clone(),
            Descriptor = null,
        };
    }

    /// <summary>Factors for E's rows, and then its columns, that take out the units. Null if one has only zeros.</summary>
    private static Matrix? Equilibration(Matrix descriptor)
    {
        int size = descriptor.Rows;
        var scale = new Matrix(2, size);
        for (int row = 0; row < size; row++)
        {
            scale[0, row] = 1 / descriptor.RowRange(row, 1).MaxAbs();
        }

        for (int column = 0; column < size; column++)
        {
            scale[1, column] = 1 / Enumerable.Range(0, size).Max(row => Math.Abs(descriptor[row, column]) * scale[0, row]);
        }

        return scale.ToArrays().SelectMany(factors => factors).All(double.IsFinite) ? scale : null;
    }
}
