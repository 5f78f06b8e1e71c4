description: Statistics Canada public-use file, with its bootstrap weights in a second file
# The variance is the mean of the squared deviations from the estimate, which is the scale of method brr.
# Names differ between surveys: "a|b" takes the first that the files have. They are unconfirmed for any one survey, so
# check its user guide. With no bsw.csv in the working directory, --design statcan-bootstrap uses statcan-bootstrap-one-file.
type: replicate
replicates:
  file: bsw.csv # for a fixed-width file, add "layout"
  key: PUMFID|PEFAMID|ADM_RNO|CASEID
  file_weight: FWGT|PWEIGHT|PFWEIGHT|FWEIGHT|WGHT_PER|WTPP
  columns: "BSW[0-9]*|BSW_[0-9]*|WTBS_[0-9]*"
  method: brr
  # factor: 25 # for mean bootstrap weights: the number of samples in each, such as 25 in the General Social Survey
