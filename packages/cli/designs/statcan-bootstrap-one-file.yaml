description: Statistics Canada public-use file that holds its bootstrap weights
# The variance is the mean of the squared deviations from the estimate, which is the scale of method brr.
# Names differ between surveys: "a|b" takes the first that the file has. They are unconfirmed for any one survey, so
# check its user guide.
type: replicate
weight: FWGT|PWEIGHT|PFWEIGHT|FWEIGHT|WGHT_PER|WTPP
replicates:
  columns: "BSW[0-9]*|BSW_[0-9]*|WTBS_[0-9]*"
  method: brr
  # factor: 25 # for mean bootstrap weights: the number of samples in each, such as 25 in the General Social Survey
