// Dense matrices, with kernels that use the widest vector instructions of the processor at hand.
#pragma once

#include <hwy/aligned_allocator.h>

#include <span>

#include "solver/system.hpp"

namespace eb::solver {

// All zero at first. It is padded with zeros to whole tiles of the kernels.
class DenseMatrix {
 public:
  static constexpr std::size_t tile_rows = 4;
  static constexpr std::size_t tile_columns = 24;

  DenseMatrix(std::size_t rows, std::size_t columns);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] double* operator[](std::size_t row) { return entries_.get() + row * stride_; }
  [[nodiscard]] const double* operator[](std::size_t row) const { return entries_.get() + row * stride_; }

 private:
  std::size_t rows_;
  std::size_t stride_;
  hwy::AlignedFreeUniquePtr<double[]> entries_;
};

// product = left · right, where the columns of `left` beyond the rows of `right` are ignored.
void multiply(const DenseMatrix& left, const DenseMatrix& right, DenseMatrix& product);

// sum = Σ weight · matrix[target]. It has the matrix's stride, and is not one of the rows summed.
void combine_rows(std::span<const Arc<double>> terms, const DenseMatrix& matrix, double* sum);

}  // namespace eb::solver
