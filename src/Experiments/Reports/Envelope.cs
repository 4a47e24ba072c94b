using OxyPlot;

namespace MalspiGen.Experiments.Reports;

/// <summary>
/// Min-max decimation: keeps the lowest and highest point in each of a few hundred bins, so that no peak is lost.
/// </summary>
internal sealed class Envelope
{
    private const int MostBins = 400;

    private List<Bin> bins = [];
    private long width = 1;
    private long count;

    public IEnumerable<DataPoint> Points =>
        bins.SelectMany(bin => new[] { bin.Low, bin.High }.Distinct().OrderBy(point => point.X));

    public static Envelope Of(IEnumerable<DataPoint> points)
    {
        var envelope = new Envelope();
        foreach (var point in points)
        {
            envelope.Add(point);
        }

        return envelope;
    }

    public void Add(DataPoint point)
    {
        if (count == MostBins * width)
        {
            bins = [.. bins.Chunk(2).Select(pair => pair[0].Join(pair[1]))];
            width *= 2;
        }

        if (count++ % width == 0)
        {
            bins.Add(new(point, point));
        }
        else
        {
            bins[^1] = bins[^1].Join(new(point, point));
        }
    }

    private readonly record struct Bin(DataPoint Low, DataPoint High)
    {
        public Bin Join(Bin later) => new(later.Low.Y < Low.Y ? later.Low : Low, later.High.Y > High.Y ? later.High : High);
    }
}
