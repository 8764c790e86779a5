// Runs LEMON's exact MaxWeightedMatching on a file of "u v weight" lines, with vertices numbered from 1.
// Prints the weight, and the seconds from the graph being in memory to the answer.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <cstdio>

int main(int argc, char** argv) {
    std::FILE* file = argc == 2 ? std::fopen(argv[1], "r") : nullptr;
    if (!file) {
        std::fprintf(stderr, "usage: lemon READABLE_FILE\n");
        return 2;
    }
    using Weights = lemon::SmartGraph::EdgeMap<double>;
    lemon::SmartGraph graph;
    Weights weights(graph);
    int u, v;
    double weight;
    while (std::fscanf(file, "%d %d %lf", &u, &v, &weight) == 3) {
        while (graph.nodeNum() < std::max(u, v)) graph.addNode();
        weights[graph.addEdge(graph.nodeFromId(u - 1), graph.nodeFromId(v - 1))] = weight;
    }
    const auto start = std::chrono::steady_clock::now();
    lemon::MaxWeightedMatching<lemon::SmartGraph, Weights> matching(graph, weights);
    matching.run();
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    std::printf("%.17g %.6f\n", matching.matchingWeight(), took.count());
}
